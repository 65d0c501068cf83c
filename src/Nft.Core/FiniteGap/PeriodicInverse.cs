using System.Diagnostics;
using Nft.Fourier;
using Nft.Interpolation;
using Nft.Periodic;
using Nft.Vectors;

namespace Nft.FiniteGap;

/// <summary>Makes the signal of some cuts over one period, checks it by transforming it again, and interpolates it at the times asked for.</summary>
internal sealed class PeriodicInverse
{
    private const int MostSamples = 1 << 15;

    // A signal that changes by more than this share of its size over a period was not meant to have that period.
    private const double PlainlyAperiodic = 1e-3;

    // The error of touching cuts is mostly a misplaced soliton, which shows more where the signal steepens.
    private const double SolitonCaution = 3;

    private readonly PeriodicSpectrum spectrum;
    private readonly InverseOptions options;
    private readonly Curve curve;
    private readonly FiniteGapSignal synthesis;
    private readonly Complex[] phases;
    private readonly Findings findings;

    private PeriodicInverse(Scratch scratch, PeriodicSpectrum spectrum, Cut[] cuts, InverseOptions options, Findings findings)
    {
        (this.spectrum, this.options, this.findings) = (spectrum, options, findings);
        curve = CutSpectrum.CurveOf(cuts, spectrum, new Workers(options), hasLogarithms: true);
        synthesis = new(scratch, curve, spectrum.Nonlinearity, Math.Max(options.Tolerance, spectrum.CutError));
        phases = [.. spectrum.Cuts.Select(cut => cut.Phase)];
    }

    private double Period => spectrum.Period;

    public static Signal Run(PeriodicSpectrum spectrum, Grid time, InverseOptions options)
    {
        long start = Stopwatch.GetTimestamp();
        Cut[] cuts = CutSpectrum.CheckedCuts(spectrum);
        var findings = new Findings(options.Tolerance);
        using var scratch = Scratch.Open();
        Complex[] samples = new Complex[time.Count];
        if (cuts.Length == 0)
        {
            findings.Add(spectrum.CutError);
        }
        else
        {
            samples = new PeriodicInverse(scratch, spectrum, cuts, options, findings).Sample(time);
        }

        return Signal.Adopt(time, samples, findings.ToDiagnostics(TransformMethod.Fast, null, start));
    }

    /// <summary>The sum of the moduli of the outer quarter of the Fourier coefficients.</summary>
    private static double Tail(Complex[] samples)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer modes = scratch.Copy(samples);
        Fft.Forward(modes);
        return modes.Slice(3 * samples.Length / 8, samples.Length / 4).ToArray().Sum(mode => mode.Magnitude) / samples.Length;
    }

    private Complex[] Sample(Grid time)
    {
        double[] probes = [0.03 * Period, 0.41 * Period, 0.77 * Period];
        Complex[] before = Solve(probes), after = Solve([.. probes.Select(t => t + Period)]);
        double mismatch = before.Zip(after, (first, second) => (first - second).Magnitude).Max();
        double amplitude = curve.Mesh.Amplitude;
        double error = spectrum.CutError * (curve.Mesh.AreTouching ? SolitonCaution : 1);
        Complex[] samples;
        bool isAperiodic = mismatch > Math.Max(PlainlyAperiodic * amplitude, 10 * spectrum.CutError);
        if (isAperiodic)
        {
            findings.Warn(WarningCause.NotPeriodic, $"The signal of these cuts changes by {mismatch:0.#e0} over the period {Period:G6}.",
                "It is given as it is, and was not checked by transforming it again. Cuts made from carriers have the period exactly.");
            samples = Solve(time);
        }
        else
        {
            var (period, tail) = SamplePeriod(Math.Max(mismatch, spectrum.CutError));
            error += Math.Max(Math.Max(mismatch, tail), Retransform(period));
            samples = Interpolate(period, time);
        }

        error += amplitude * (curve.Mesh.Error + curve.Integrals.Residual + synthesis.Residual);
        if (curve.Mesh.AreTouching)
        {
            findings.Add(error, WarningCause.TouchingCuts, curve.Mesh.Trouble);
        }
        else
        {
            findings.Add(error);
            if (!isAperiodic && mismatch > Math.Max(options.Tolerance, 10 * spectrum.CutError))
            {
                findings.Explain($"The signal of these cuts changes by {mismatch:0.#e0} over the period. Give them with more digits.");
            }
            else if (spectrum.CutError > error / 2)
            {
                findings.Explain($"The spectrum came with a cut error of {spectrum.CutError:0.#e0}, from its forward transform or from evolving it.");
            }
        }

        for (int i = 0; i < samples.Length && spectrum.PhaseShift != 0; i++)
        {
            samples[i] *= Complex.FromPolarCoordinates(1, spectrum.PhaseShift * time[i] / Period);
        }

        return samples;
    }

    private Complex[] Solve(IReadOnlyList<double> times)
    {
        Complex[] values = synthesis.At(phases, times);
        return values.All(Complex.IsFinite) ? values : throw new InvalidInputException("The signal of these cuts and phases is beyond double precision.");
    }

    /// <summary>Samples one period ever more finely, until its Fourier series has died out or is down to the noise.</summary>
    private (Complex[] Samples, double Tail) SamplePeriod(double noise)
    {
        double reach = curve.Cuts.Max(cut => Math.Abs(cut.Center.Real) + cut.Radius.Magnitude + Math.Abs(cut.Center.Imaginary));
        double harmonics = reach * Period / Math.PI;
        Require.AtMost((long)Math.Min(harmonics, 1e18), MostSamples / 4, "harmonics");
        int count = Fft.FastLength((int)(8 * harmonics / 3) + 16);
        Complex[] samples = Solve([.. Enumerable.Range(0, count).Select(i => Period * i / count)]);
        double tail = Tail(samples);
        double amplitude = curve.Mesh.Amplitude;
        double goal = Math.Max(Math.Min(options.Tolerance, PlainlyAperiodic * amplitude) / 10, noise);
        for (bool isFalling = true; tail > goal && isFalling && count < MostSamples; count *= 2)
        {
            Complex[] between = Solve([.. Enumerable.Range(0, count).Select(i => Period * (i + 0.5) / count)]);
            samples = [.. samples.Zip(between).SelectMany(pair => (Complex[])[pair.First, pair.Second])];
            double finer = Tail(samples);
            isFalling = finer < tail / 4 || finer > PlainlyAperiodic * amplitude;
            tail = finer;
        }

        return (samples, tail);
    }

    /// <summary>
    /// How far the samples are from having the spectrum. At each end of a cut, M ∓ I must be singular; its least singular value over
    /// |M'| is the change of signal that would make it so. And the phases of the samples must give them back.
    /// </summary>
    private double Retransform(Complex[] samples)
    {
        var signal = Signal.Adopt(Grid.FromStep(0, Period / samples.Length, samples.Length), samples);
        var transform = new PeriodicTransform(signal, PhaseAnalysis.Finest(options, spectrum, samples.Max(sample => sample.Magnitude)));
        Complex[] ends = [.. curve.Cuts.SelectMany(cut => (Complex[])[cut.Start, cut.End])];
        double step = 1e-4 / Period;
        Matrix2[] at = transform.MonodromyFrom(0, ends), beside = transform.MonodromyFrom(0, [.. ends.Select(end => end + step)]);
        double worst = 0;
        foreach (var (m, next) in at.Zip(beside))
        {
            double slope = Math.Sqrt(new Matrix2(next.M11 - m.M11, next.M12 - m.M12, next.M21 - m.M21, next.M22 - m.M22).Norm) / step;
            double level = m.Trace.Real < 0 ? -1 : 1;
            double size = Math.Sqrt(m.Less(level).Norm);

            // The determinant of M ∓ I is 2 ∓ tr M, and whichever form has the smaller terms keeps more digits.
            Complex determinant = size < 1 ? m.Less(level).Determinant : 2 - level * m.Trace;
            worst = Math.Max(worst, size == 0 ? 0 : determinant.Magnitude / Math.Min(size, 1) / slope);
        }

        // Reading phases magnifies the samples' error by as much as two ends are close, which says nothing against the samples.
        double magnification = Math.Max(1, curve.Mesh.Amplitude / curve.Mesh.LeastSpacing);
        double misfit = new PhaseFit(transform, curve, synthesis).Read(magnification * options.Tolerance / 10).Error;
        return Math.Max(worst, double.IsFinite(misfit) ? misfit / magnification : 0);
    }

    private unsafe Complex[] Interpolate(Complex[] period, Grid time)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer modes = scratch.Copy(period);
        Fft.Forward(modes);
        Elementwise.Scale(modes, 1.0 / period.Length);
        var series = new FourierSeries(scratch, modes, period.Length / 2 - 1, new Interval(0, Period), 1e-15);
        double[] times = [.. time.Select(t => t % Period + (t < 0 ? Period : 0))];
        ComplexBuffer values = scratch.Buffer(times.Length);
        series.Evaluate(scratch.Copy(times), values);
        return values.ToArray();
    }
}
