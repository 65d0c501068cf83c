using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Potentials;

/// <summary>A signal given as a function that is smooth between its breakpoints.</summary>
internal sealed unsafe class FunctionPotential : Potential
{
    private const int FirstSurvey = 4096, LastSurvey = 1 << 20;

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

        (Origin, Window) = ((callerBreakpoints[0] + callerBreakpoints[^1]) / 2, callerBreakpoints[^1] - callerBreakpoints[0]);
        Breakpoints = [.. callerBreakpoints.Select(time => time - Origin)];

        // A survey gives the size and the band, which only seed the step size; it is refined until it resolves them.
        for (int count = FirstSurvey; ; count *= 4)
        {
            ComplexBuffer survey = scratch.Zeros(2 * count);
            Sample(Elementwise.Ramp(scratch, Support.Low + Window / count / 2, Window / count, count), survey.Slice(0, count));
            Peak = Elementwise.Measure(survey).Peak;
            Fft.Forward(survey);
            Elementwise.Scale(survey, 1.0 / survey.Length);
            Linear = new LinearSpectrum(scratch, survey, 2 * Window);
            if (Linear.NearNyquist <= 0.01 * Linear.Peak || count >= LastSurvey)
            {
                (Area, Energy, Peak) = Integrate(count);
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
        return Math.PI / Math.Sqrt(detuning * detuning + height * height + Peak * Peak);
    }

    private Complex At(double time)
    {
        // Callers step just inside a piece to get a one-sided limit; adding the origin must not round that away.
        int found = Array.BinarySearch(Breakpoints, time), piece = Math.Clamp(found >= 0 ? found : ~found - 1, 0, Breakpoints.Length - 2);
        double low = callerBreakpoints[piece], high = callerBreakpoints[piece + 1], inset = 4e-16 * Math.Max(Math.Abs(low), Math.Abs(high));
        double callerTime = Math.Max(low + inset, Math.Min(time + Origin, high - inset));
        Complex value = field(callerTime);
        return Complex.IsFinite(value) ? value : throw new InvalidInputException(
            FormattableString.Invariant($"The pulse is NaN or infinite at t = {callerTime}. Every value must be a finite number."));
    }

    private (double Area, double Energy, double Peak) Integrate(int count)
    {
        double area = 0, energy = 0, peak = Peak;
        for (int piece = 0; piece + 1 < Breakpoints.Length; piece++)
        {
            double length = Breakpoints[piece + 1] - Breakpoints[piece];
            int panels = (int)Math.Ceiling(count * length / Window / GaussRule.Order);
            for (int i = 0; i < panels * GaussRule.Order; i++)
            {
                var (panel, node) = Math.DivRem(i, GaussRule.Order);
                double modulus = At(Breakpoints[piece] + length * (panel + GaussRule.Nodes[node]) / panels).Magnitude;
                double weight = GaussRule.Weights[node] * length / panels;
                (area, energy, peak) = (area + weight * modulus, energy + weight * modulus * modulus, Math.Max(peak, modulus));
            }
        }

        return (area, energy, peak);
    }
}
