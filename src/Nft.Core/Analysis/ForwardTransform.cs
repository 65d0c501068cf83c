using System.Diagnostics;
using System.Runtime.CompilerServices;
using Nft.Eigenvalues;
using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Analysis;

/// <summary>One forward transform: a and b, the eigenvalues, and the account of their errors.</summary>
internal sealed unsafe class ForwardTransform(ForwardOptions options)
{
    // The difference between two signals that both fit the samples is one draw of the error, and the error may be a few times larger.
    private const double Caution = 5;

    // A kink can cancel with its alias at the Nyquist frequency, and then the error is up to this much above the bound that is read there.
    private const double BoundSlack = 3;

    // A cut this large may hide a soliton, whatever it does to those that were found.
    private const double LargeCut = 0.05;

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly Workers workers = new(options);
    private readonly Findings findings = new(options.Tolerance);
    private readonly int kappa = (int)options.Nonlinearity;

    // The tree is cheaper than the series at every size: its leaves alone cost about as much as the recurrence's set-up.
    private readonly TransformMethod method = options.Method == TransformMethod.Spps ? TransformMethod.Spps : TransformMethod.Fast;

    private ContinuousResult? continuous;
    private EigenvalueReport? solitons;

    private bool WantsEigenvalues => options.Part != SpectrumPart.Continuous && kappa > 0;

    /// <summary>Takes one signal for each polarization, all on one grid.</summary>
    public Spectrum Run(params ReadOnlySpan<Signal> pulse)
    {
        Require.AtMost(pulse[0].Grid.Count, Limits.Samples, "samples");
        using var scratch = Scratch.Open();

        // Norming constants, and the large a of a defocusing signal, magnify what is left out.
        double share = WantsEigenvalues || kappa < 0 ? 1e-5 : 1e-2;
        double negligible = Math.Clamp(share * options.Tolerance, 1e-17, 1e-5);

        // Solitons hardly feel the ends of the window.
        double edgeError = kappa > 0 ? Math.Min(1e-2 * options.Tolerance, 1e-6) : 0;
        return Run(scratch, new SampledPotential(scratch, pulse, negligible, trim: true, edgeError, [options.Surroundings, options.SecondSurroundings]));
    }

    public Spectrum Run(Func<double, Complex> pulse, IReadOnlyList<double> breakpoints)
    {
        using var scratch = Scratch.Open();
        return Run(scratch, new FunctionPotential(scratch, pulse, breakpoints));
    }

    private static DiscreteSpectrum NoSolitons(int polarizations) =>
        polarizations == 1 ? new([], []) : new DiscreteSpectrum([], []).WithSecondComponent([]);

    private static double Distance(ReadOnlySpan<Complex> x, ReadOnlySpan<Complex> y)
    {
        using var scratch = Scratch.Open();
        return Elementwise.Distance(scratch.Copy(x), scratch.Copy(y));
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

    private Spectrum Run(Scratch scratch, Potential potential)
    {
        if (!double.IsFinite(potential.Energy))
        {
            throw new InvalidInputException("The signal is too large to square in double precision. Check that it is in normalized units.");
        }

        if (options.Part != SpectrumPart.Discrete)
        {
            ContinuousPart part = ContinuousPartOf(potential, potential, method);
            continuous = options.Xi is null ? part.OnDefaultGrid() : part.OnGrid(ContinuousSpectrum.CheckedXi(options.Xi));
        }

        DiscreteSpectrum? discrete = options.Part == SpectrumPart.Continuous ? null : NoSolitons(potential.Polarizations);
        double total = potential.Energy / potential.TimeUnit, solitonEnergy = 0;
        if (WantsEigenvalues)
        {
            solitons = new EigenvalueReport(potential, options, findings, workers);
            discrete = solitons.Compute(scratch, method);
            solitonEnergy = solitons.SolitonEnergy / potential.TimeUnit ?? discrete.Energy;
        }
        else if (kappa > 0)
        {
            solitonEnergy = Math.Max(0, total - InspectAxis(continuous!.Spectrum));
        }

        AccountForErrors(potential);
        var energy = new EnergySplit(total, Math.Max(0, total - solitonEnergy), solitonEnergy);
        return new Spectrum(continuous?.Spectrum, discrete, options.Nonlinearity) { Diagnostics = findings.ToDiagnostics(method, energy, start) };
    }

    /// <summary>A twin is computed as accurately as its original, so that their errors largely cancel.</summary>
    private ContinuousPart ContinuousPartOf(Potential potential, Potential original, TransformMethod algorithm) => new(potential, kappa, algorithm,
        options.Xi is null ? ContinuousPart.ToleranceForInverse(original, options.Tolerance) : options.Tolerance, workers);

    private void AccountForErrors(Potential potential)
    {
        double methodError = Math.Max(continuous?.Error ?? 0, solitons?.MethodError ?? 0);
        double samplingError = Math.Max((continuous?.Size ?? 0) * potential.SamplingError, solitons?.ErrorFrom(potential.SamplingError) ?? 0);

        // That bound holds for every ξ at once. Where it comes near to a warning, it is worth a second transform to know better.
        bool mayWarn = methodError + BoundSlack * samplingError > options.Tolerance && samplingError > methodError / 4;
        if (mayWarn && !options.BoundsSamplingError && potential is SampledPotential sampled)
        {
            samplingError = MeasureSampling(sampled);
        }

        findings.Add(methodError);
        bool feelsCut = continuous is not null || (WantsEigenvalues && potential.CutArea > LargeCut);
        potential.Report(findings, samplingError, feelsCut ? 1 : Math.Min(1, solitons?.EdgeGain ?? 0));
        if (continuous is { Size: > 10 } && continuous.Error > options.Tolerance)
        {
            double relativeError = continuous.RelativeError + samplingError / continuous.Size;
            string remedy = method == TransformMethod.Spps && relativeError > options.Tolerance ? " The method fast keeps more digits of b/a." : "";
            findings.Explain($"|a| reaches {continuous.Size:0.#e0}. Relative to |a|, and so in b/a, the error is below {2 * relativeError:0.#e0}.{remedy}");
        }
    }

    /// <summary>How far the very values asked for move when the signal is swapped for another that fits its samples about as well.</summary>
    private double MeasureSampling(SampledPotential potential)
    {
        using var scratch = Scratch.Open();
        Potential twin = potential.Twin(scratch);
        double error = 0;
        if (continuous?.Spectrum is { } own)
        {
            ContinuousSpectrum other = ContinuousPartOf(twin, potential, TransformMethod.Fast).OnGrid(own.Xi).Spectrum;
            double distance = Math.Max(Distance(own.A.AsSpan(), other.A.AsSpan()), Distance(own.B.AsSpan(), other.B.AsSpan()));
            distance = Math.Max(distance, Distance(own.B2.AsSpan(), other.B2.AsSpan()));
            double reach = Math.Max(-own.Xi[0], own.Xi[^1]) * potential.TimeUnit;
            error = Caution * distance + continuous.Size * potential.Aliasing.ErrorAt(reach);
        }

        if (solitons is not null)
        {
            double aliased = solitons.ErrorFrom(potential.Aliasing.ErrorAt(solitons.Reach));
            error = Math.Max(error, Caution * solitons.DistanceTo(twin) + aliased);
        }

        return error;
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
                $"a has a zero on or next to the real axis: |a| falls to {spectrum.A[weakest].Magnitude:0.#e0} at ξ = {spectrum.Xi[weakest]:G5}.",
                "a and b are sound, but b/a is not.");
        }

        return energy;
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
