using System.Collections.Immutable;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Nft.Eigenvalues;
using Nft.Potentials;
using Nft.Scattering;
using Nft.Spps;
using Nft.Vectors;

namespace Nft.Analysis;

/// <summary>One forward transform: a and b, the eigenvalues, and the account of their errors.</summary>
internal sealed unsafe class ForwardTransform(ForwardOptions options)
{
    private const int MostDefaultXi = 1 << 22;

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly Workers workers = new(options);
    private readonly Findings findings = new(options.Tolerance);
    private readonly int kappa = (int)options.Nonlinearity;

    // The tree is cheaper than the series at every size: its leaves alone cost about as much as the recurrence's set-up.
    private readonly TransformMethod method = options.Method == TransformMethod.Spps ? TransformMethod.Spps : TransformMethod.Fast;

    private bool WantsEigenvalues => options.Part != SpectrumPart.Continuous && kappa > 0;

    public Spectrum Run(Signal pulse)
    {
        Require.AtMost(pulse.Grid.Count, Limits.Samples, "samples");
        using var scratch = Scratch.Open();

        // Norming constants, and the large a of a defocusing signal, magnify what is left out.
        double share = WantsEigenvalues || kappa < 0 ? 1e-5 : 1e-2;
        return Run(new SampledPotential(scratch, pulse, Math.Clamp(share * options.Tolerance, 1e-17, 1e-5)));
    }

    public Spectrum Run(Func<double, Complex> pulse, IReadOnlyList<double> breakpoints)
    {
        using var scratch = Scratch.Open();
        return Run(new FunctionPotential(scratch, pulse, breakpoints));
    }

    /// <summary>-(κ/π) ∫ ln|a|² dξ by the trapezoid rule, and the index of the least |a|.</summary>
    [MethodImpl(Simd.Hot)]
    private static (double Energy, int Weakest) Radiated(ReadOnlySpan<double> xi, double* logs, int kappa)
    {
        double sum = 0;
        int weakest = 0;
        for (int i = 1; i < xi.Length; i++)
        {
            sum += (logs[i - 1] + logs[i]) * (xi[i] - xi[i - 1]);
            weakest = logs[i] < logs[weakest] ? i : weakest;
        }

        return (-kappa * sum / Math.PI, weakest);
    }

    private Spectrum Run(Potential potential)
    {
        if (!double.IsFinite(potential.Energy))
        {
            throw new InvalidInputException("The signal is too large to square in double precision. Check that it is in normalized units.");
        }

        ContinuousSpectrum? continuous = null;
        DiscreteSpectrum? discrete = options.Part == SpectrumPart.Continuous ? null : new([], []);
        double methodError = 0, samplingError = 0, solitonEnergy = 0;
        if (options.Part != SpectrumPart.Discrete)
        {
            (continuous, methodError, double size) = options.Xi is null
                ? OnDefaultGrid(potential)
                : OnGrid(potential, ContinuousSpectrum.CheckedXi(options.Xi));
            samplingError = size * potential.SamplingError;
        }

        if (WantsEigenvalues)
        {
            var report = new EigenvalueReport(potential, findings);
            discrete = report.Compute(options, method, workers);
            (methodError, samplingError) = (Math.Max(methodError, report.MethodError), Math.Max(samplingError, report.SamplingError));
            solitonEnergy = discrete.Energy;
        }
        else if (kappa > 0)
        {
            solitonEnergy = Math.Max(0, potential.Energy - InspectAxis(continuous!));
        }

        findings.Add(methodError);
        potential.Report(findings, Math.Max(samplingError, potential.SamplingError));
        var energy = new EnergySplit(potential.Energy, Math.Max(0, potential.Energy - solitonEnergy), solitonEnergy);
        return new Spectrum(continuous, discrete, options.Nonlinearity) { Diagnostics = findings.ToDiagnostics(method, energy, start) };
    }

    /// <summary>The energy of the radiation on the caller's grid. Warns of a zero of a there, which no search will look for.</summary>
    private double InspectAxis(ContinuousSpectrum spectrum)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer a = scratch.Copy(spectrum.A.AsSpan());
        Simd.Run(new LogModulus(a));
        var (energy, weakest) = Radiated(spectrum.Xi.AsSpan(), a.Re, kappa);
        if (spectrum.A[weakest].Magnitude < Math.Clamp(10 * options.Tolerance, 1e-8, 1e-6))
        {
            findings.Warn(WarningCause.RealAxisZero,
                $"a has a zero on or next to the real axis: |a| falls to {spectrum.A[weakest].Magnitude:0.#e0} at ξ = {spectrum.Xi[weakest]:0.####}.",
                "a and b are sound, but b/a is not.");
        }

        return energy;
    }

    /// <summary>A grid fine enough for the signal to spread over a few windows, and widened until b has died out at its ends.</summary>
    private (ContinuousSpectrum Spectrum, double Error, double Size) OnDefaultGrid(Potential potential)
    {
        double faint = Math.Max(options.Tolerance / 300, 1e-14 * potential.Linear.Peak), nyquist = potential.Linear.Nyquist;
        Interval band = potential.Linear.Band(faint);
        for (int attempt = 0; ; attempt++)
        {
            band = band.Widen(0.1 * band.Length + 4 / potential.Window);
            band = new(Math.Max(band.Low, -nyquist), Math.Min(band.High, nyquist));
            double step = Math.PI / (4 * potential.Window);
            step *= Math.Clamp(band.Length / step / (MostDefaultXi / 16), 1, 2);
            step = Math.Max(step, band.Length / (Limits.Samples - 4));
            double first = Math.Floor(band.Low / step), last = Math.Ceiling(band.High / step);
            var result = OnGrid(potential, new Grid(first * step, last * step, (int)(last - first) + 1).Values());
            double edge = 0;
            for (int i = 0; i < Math.Min(8, result.Spectrum.B.Length); i++)
            {
                edge = Math.Max(edge, Math.Max(result.Spectrum.B[i].Magnitude, result.Spectrum.B[^(i + 1)].Magnitude));
            }

            if (edge <= Math.Max(3 * faint, result.Error / 10) || band.Length >= 2 * nyquist || attempt == 3)
            {
                return result;
            }

            band = band.Widen(0.25 * band.Length);
        }
    }

    /// <summary>a and b, their error, and max(1, |a|), by which a defocusing signal magnifies errors.</summary>
    private (ContinuousSpectrum Spectrum, double Error, double Size) OnGrid(Potential potential, ImmutableArray<double> xi)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer a = scratch.Buffer(xi.Length), b = scratch.Buffer(xi.Length);
        double* points = scratch.Copy(xi.AsSpan());
        var band = new Interval(xi[0], xi[^1]);
        double size = 1, error = 0;
        if (potential.Peak == 0)
        {
            new Transfer(a, b).SetIdentity();
        }

        for (int pass = 0; potential.Peak > 0 && pass < 2; pass++)
        {
            using var temporary = Scratch.Open();
            double goal = Math.Clamp(0.8 * options.Tolerance / size, 1e-15, 1e-3);
            IBandSpectrum spectrum = method == TransformMethod.Spps
                ? new SppsSpectrum(temporary, potential, kappa, band, 0, potential.Support.Center, goal, workers)
                : new TreeSpectrum(temporary, potential, kappa, band, goal, workers);
            spectrum.Evaluate(points, a, b);
            size = spectrum.Size;
            error = size * (spectrum.Error + potential.TrimmingError + 4e-16 * band.Reach * Math.Abs(potential.Origin));

            // Only a defocusing signal, whose size was not known before, gains from a second pass.
            if (size == 1 || !double.IsFinite(size) || error <= 0.9 * options.Tolerance)
            {
                break;
            }
        }

        if (!double.IsFinite(size))
        {
            throw new InvalidInputException("|a| of this defocusing signal, which grows as exp ∫|q| dt, is too large for double precision. "
                + "Lower the amplitude, or shorten the signal.");
        }

        Elementwise.Rotate(b, points, -2 * potential.Origin);
        return (ContinuousSpectrum.Adopt(xi, b.ToArray(), a.ToArray(), new Placement(potential.Origin)), error, size);
    }

    private readonly struct LogModulus(ComplexBuffer a) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < a.Length; i += T.Count)
            {
                T.Store(a.Re + i, T.All(0.5) * T.Log(T.Max(a.Load<T>(i).Norm(), T.All(1e-30))));
            }
        }
    }
}
