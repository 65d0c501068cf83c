using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Potentials;

/// <summary>A signal given as a function that is smooth between its breakpoints.</summary>
internal sealed unsafe class FunctionPotential : Potential
{
    private const int FirstSurvey = 4096, LastSurvey = 1 << 20;

    // No small multiple of its distance from a half is a whole number, so no alias looks the same in both surveys.
    private const double CheckOffset = 0.118033988749895;

    // A jump's tail is this much stronger than at the survey's end only in the innermost few modes.
    private const double TailMargin = 300;

    private readonly Func<double, Complex> field;
    private readonly double[] callerBreakpoints;

    public FunctionPotential(Scratch scratch, Func<double, Complex> field, IReadOnlyList<double> breakpoints)
    {
        (this.field, callerBreakpoints) = (field, [.. breakpoints]);
        Require.Finite(callerBreakpoints, "breakpoint");
        if (callerBreakpoints.Length < 2 || callerBreakpoints.Zip(callerBreakpoints.Skip(1)).Any(pair => pair.First >= pair.Second))
        {
            throw new InvalidInputException("Breakpoints must increase, and start and end the pulse: give at least two.");
        }

        TimeUnit = UnitFor(callerBreakpoints[^1] - callerBreakpoints[0]);
        Origin = (callerBreakpoints[0] / TimeUnit + callerBreakpoints[^1] / TimeUnit) / 2;
        Breakpoints = [.. callerBreakpoints.Select(time => time / TimeUnit - Origin)];
        Window = Support.Length;

        // A survey gives the size and the band, which seed the step size and the default grid; it is refined until it resolves them.
        for (int count = FirstSurvey; ; count *= 4)
        {
            ComplexBuffer survey = Survey(scratch, count, 0.5), check = Survey(scratch, count, CheckOffset);
            Linear = new LinearSpectrum(scratch, survey, 2 * Window);

            // Content beyond the survey's band folds into it with a phase that depends on the offset. A jump does so too, but then
            // the spectrum is about as strong at its ends.
            double folded = 2 * Window * Elementwise.Distance(survey, check);
            bool isFolded = folded > 20 * Linear.NearNyquist + 1e-13 * Linear.Peak;
            bool isFalling = Linear.NearNyquist <= Math.Min(0.01 * Linear.Peak, 2 * Linear.Zone(0.5, 0.7).Largest + 1e-13 * Linear.Peak);
            if ((isFalling && !isFolded) || count >= LastSurvey)
            {
                (Area, Energy, Peak, Bulk) = Integrate(count);
                SamplingError = isFolded ? folded : 0;
                break;
            }
        }

        Edge = Math.Max(At(Support.Low).Magnitude, At(Support.High).Magnitude);
    }

    public override void Sample(double* times, ComplexBuffer values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = At(times[i]);
        }
    }

    // Jumps give the spectrum slow tails that say nothing about the pieces between them.
    public override double ShortestPeriod(Interval band, double height, double tolerance)
    {
        double detuning = band.FarthestFrom(Linear.Band(0.05 * Linear.Peak));
        double aboveTails = Math.Max(Math.Max(tolerance, 1e-14 * Linear.Peak), TailMargin * Linear.NearNyquist);
        double weak = aboveTails < Linear.Peak ? band.FarthestFrom(Linear.Band(aboveTails)) : 0;
        return Math.PI / Math.Max(Math.Sqrt(detuning * detuning + height * height + Peak * Peak), weak / 2);
    }

    /// <summary>The Fourier coefficients over twice the window, from one sample in each of some cells, a share of the way into it.</summary>
    private ComplexBuffer Survey(Scratch scratch, int count, double offset)
    {
        double step = Window / count;
        ComplexBuffer modes = scratch.Zeros(2 * count), negative = modes.Slice(count), positive = modes.Slice(0, count);
        Sample(Elementwise.Ramp(scratch, Support.Low + offset * step, step, count), positive);
        Fft.Forward(modes);
        Elementwise.Modulate(positive, 1.0 / modes.Length, -offset / modes.Length, 0, positive);
        Elementwise.Modulate(negative, Elementwise.Turn(offset / 2) / modes.Length, -offset / modes.Length, 0, negative);
        return modes;
    }

    private Complex At(double time)
    {
        // Callers step just inside a piece to get a one-sided limit; adding the origin must not round that away.
        int found = Array.BinarySearch(Breakpoints, time), piece = Math.Clamp(found >= 0 ? found : ~found - 1, 0, Breakpoints.Length - 2);
        double low = callerBreakpoints[piece], high = callerBreakpoints[piece + 1], inset = 4e-16 * Math.Max(Math.Abs(low), Math.Abs(high));
        double callerTime = Math.Max(low + inset, Math.Min((time + Origin) * TimeUnit, high - inset));
        Complex value = field(callerTime);
        return Complex.IsFinite(value) ? value * TimeUnit : throw new InvalidInputException(
            FormattableString.Invariant($"The pulse is NaN or infinite at t = {callerTime}. Every value must be a finite number."));
    }

    private (double Area, double Energy, double Peak, Interval Bulk) Integrate(int count)
    {
        double area = 0, energy = 0, peak = 0;
        var visited = new List<(double Time, double Modulus)>(count);
        for (int piece = 0; piece + 1 < Breakpoints.Length; piece++)
        {
            double length = Breakpoints[piece + 1] - Breakpoints[piece];
            int panels = (int)Math.Ceiling(count * length / Window / GaussRule.Order);
            for (int i = 0; i < panels * GaussRule.Order; i++)
            {
                var (panel, node) = Math.DivRem(i, GaussRule.Order);
                double time = Breakpoints[piece] + length * (panel + GaussRule.Nodes[node]) / panels, modulus = At(time).Magnitude;
                visited.Add((time, modulus));
                double weight = GaussRule.Weights[node] * length / panels;
                (area, energy, peak) = (area + weight * modulus, energy + weight * modulus * modulus, Math.Max(peak, modulus));
            }
        }

        bool IsInBulk((double Time, double Modulus) point) => point.Modulus > BulkShare * peak;
        return (area, energy, peak, new(visited.Find(IsInBulk).Time, visited.FindLast(IsInBulk).Time));
    }
}
