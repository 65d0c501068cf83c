using Nft.Analysis;
using Nft.FiniteGap;
using Nft.Periodic;
using Nft.Synthesis;

namespace Nft;

/// <summary>
/// The nonlinear Fourier transform of the Zakharov–Shabat system v' = [[-iλ, q], [-κq*, iλ]] v, in normalized units.
/// Every result carries <see cref="Diagnostics"/>: it meets its tolerance, or a warning says why not. All methods are thread-safe.
/// </summary>
public static class NonlinearFourier
{
    private static readonly ForwardOptions DefaultForward = new();
    private static readonly InverseOptions DefaultInverse = new();

    /// <summary>The spectrum of a sampled pulse: a and b, and the eigenvalues with their norming constants and residues.</summary>
    /// <exception cref="InvalidInputException">An option is not valid, or a size limit is passed.</exception>
    public static Spectrum Forward(Signal pulse, ForwardOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(pulse);
        return new ForwardTransform(Checked(options)).Run(pulse);
    }

    /// <summary>
    /// The spectrum of a sampled pulse of two polarizations, by the Manakov system v' = [[-iλ, qᵀ], [-κq*, iλI]] v. b, the norming constants
    /// and the residues each have a second component.
    /// </summary>
    /// <exception cref="InvalidInputException">An option is not valid, or a size limit is passed.</exception>
    public static Spectrum ForwardDual(DualSignal pulse, ForwardOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(pulse);
        return new ForwardTransform(Checked(options)).Run(pulse.X, pulse.Y);
    }

    /// <summary>The spectrum of a pulse given as a function of time.</summary>
    /// <param name="pulse">q(t). It may be called from several threads at once.</param>
    /// <param name="breakpoints">Increasing times: the pulse's start, every jump or kink, and its end. q is zero outside them.</param>
    /// <param name="options">As for a sampled pulse.</param>
    /// <exception cref="InvalidInputException">The breakpoints or an option are not valid, or the function returns NaN.</exception>
    public static Spectrum ForwardPiecewise(Func<double, Complex> pulse, IReadOnlyList<double> breakpoints, ForwardOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(pulse);
        ArgumentNullException.ThrowIfNull(breakpoints);
        return new ForwardTransform(Checked(options)).Run(pulse, breakpoints);
    }

    /// <summary>The main and auxiliary spectrum of a periodic signal, and on request its spines and discriminant.</summary>
    /// <param name="period">
    /// One period without its end, so that L is the number of samples times their step. The samples stand for their trigonometric interpolant.
    /// </param>
    /// <param name="options">The tolerance, the nonlinearity, the phase shift across the period, and the parts to add.</param>
    /// <exception cref="InvalidInputException">An option is not valid, or a size limit is passed.</exception>
    public static PeriodicSpectrum ForwardPeriodic(Signal period, PeriodicOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(period);
        options = Checked(options);
        PeriodicSpectrum spectrum = new PeriodicTransform(period, options).Run();
        return options.Phases ? PhaseAnalysis.AddCuts(period, options, spectrum) : spectrum;
    }

    /// <summary>The signal that has the cuts and phases of a periodic spectrum, at any times. It is checked by transforming it again.</summary>
    /// <exception cref="InvalidInputException">The spectrum has no phases, an option is not valid, or a size limit is passed.</exception>
    public static Signal InversePeriodic(PeriodicSpectrum spectrum, Grid time, InverseOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(spectrum);
        return PeriodicInverse.Run(spectrum, time, CheckedWithoutSpps(time, options));
    }

    /// <summary>Breathers on the focusing plane wave A exp(2iA²Z). One that is listed n times has the order n.</summary>
    /// <param name="amplitude">A, in normalized units.</param>
    /// <param name="breathers">Their points and places.</param>
    /// <param name="time">The times at which to give the signal.</param>
    /// <param name="distance">The normalized distance Z at which to give it.</param>
    /// <param name="options">The tolerance and the threads.</param>
    /// <exception cref="InvalidInputException">A value is not valid, a point repeats at another place, or there are more than 200.</exception>
    public static Signal Breathers(double amplitude, IReadOnlyList<Breather> breathers, Grid time, double distance = 0, InverseOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(breathers);
        return BreatherSignal.Run(amplitude, breathers, time, distance, CheckedWithoutSpps(time, options));
    }

    /// <summary>The pulse that has a spectrum, at the times of a grid. It needs b or b/a, and the discrete data; a helps where |b| nears 1.</summary>
    /// <exception cref="InvalidInputException">
    /// |b| exceeds 1 in a focusing spectrum or |b/a| reaches 1 in a defocusing one, an eigenvalue repeats, a norming constant is zero,
    /// or a size limit is passed.
    /// </exception>
    public static Signal Inverse(Spectrum spectrum, Grid time, InverseOptions? options = null)
    {
        var (fields, diagnostics) = InverseTransform.Run(spectrum, time, Checked(spectrum, 1, time, options));
        return Signal.Adopt(time, fields[0], diagnostics);
    }

    /// <summary>As <see cref="Inverse"/>, for a spectrum of two polarizations. |b| and the error of q are joint over both.</summary>
    /// <exception cref="InvalidInputException">As for <see cref="Inverse"/>, or the spectrum has one polarization.</exception>
    public static DualSignal InverseDual(Spectrum spectrum, Grid time, InverseOptions? options = null)
    {
        var (fields, diagnostics) = InverseTransform.Run(spectrum, time, Checked(spectrum, 2, time, options));
        return DualSignal.Adopt(time, fields[0], fields[1], diagnostics);
    }

    /// <summary>The Jost solutions of a pulse at one time, as power series in the spectral parameter.</summary>
    /// <param name="pulse">The samples.</param>
    /// <param name="time">A time inside the pulse's grid.</param>
    /// <param name="options">The tolerance, the nonlinearity, and the band that the ends of <see cref="ForwardOptions.Xi"/> span.</param>
    /// <exception cref="InvalidInputException">The time or an option is not valid, or a size limit is passed.</exception>
    public static SppsExpansion Expand(Signal pulse, double time, ForwardOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(pulse);
        return new SppsExpansion(pulse, time, Checked(options));
    }

    private static ForwardOptions Checked(ForwardOptions? options)
    {
        options ??= DefaultForward;
        Check(options);
        Require.AtMost(options.Xi?.Count ?? 0, Limits.Samples, "values of ξ");
        CheckSearch(options);
        return options.Part is < SpectrumPart.Both or > SpectrumPart.Discrete || Math.Abs((int)options.Nonlinearity) != 1
            ? throw new InvalidInputException("The part or the nonlinearity is not one of the named values.")
            : options;
    }

    private static PeriodicOptions Checked(PeriodicOptions? options)
    {
        options ??= new();
        Check(options);
        Require.AtMost(options.DiscriminantAt?.Count ?? 0, Limits.Samples, "values of λ");
        Require.Finite([.. options.DiscriminantAt ?? []], "λ of the discriminant");
        Require.AtMost(options.PointsPerSpine, Limits.PointsPerSpine, "points per spine");
        if (options.Method == TransformMethod.Spps)
        {
            throw new InvalidInputException("The periodic transform has no SPPS form. Leave the method at auto.");
        }

        return options.PointsPerSpine < 0 || !double.IsFinite(options.PhaseShift) || !Enum.IsDefined(options.Nonlinearity)
            ? throw new InvalidInputException("The points per spine must be 0 or more, the phase shift finite, and the nonlinearity one of the named values.")
            : options;
    }

    private static InverseOptions Checked(Spectrum spectrum, int polarizations, Grid time, InverseOptions? options)
    {
        ArgumentNullException.ThrowIfNull(spectrum);
        if (spectrum.Polarizations != polarizations)
        {
            throw new InvalidInputException(polarizations == 1
                ? "The spectrum has two polarizations, so its pulse is no single Signal. Use InverseDual."
                : "The spectrum has one polarization. Use Inverse, or give its parts a second component.");
        }

        Require.AtMost(spectrum.Continuous?.Xi.Length ?? 0, Limits.Samples, "values of ξ");
        return Checked(time, options);
    }

    private static InverseOptions CheckedWithoutSpps(Grid time, InverseOptions? options) => options?.Method == TransformMethod.Spps
        ? throw new InvalidInputException("The periodic transform has no SPPS form. Leave the method at auto.")
        : Checked(time, options);

    private static InverseOptions Checked(Grid time, InverseOptions? options)
    {
        ArgumentNullException.ThrowIfNull(time);
        options ??= DefaultInverse;
        Check(options);
        Require.AtMost(time.Count, Limits.Samples, "times");
        return time.Count < 2 ? throw new InvalidInputException("The time grid needs at least 2 points.") : options;
    }

    private static void CheckSearch(ForwardOptions options)
    {
        if (options.SearchBox is { IsEmpty: true })
        {
            throw new InvalidInputException("The search box is empty. Each lower limit must be below its upper one, and the top above the real axis.");
        }

        IReadOnlyList<Complex> guesses = options.EigenvalueGuesses ?? [];
        Require.AtMost(guesses.Count, Limits.Eigenvalues, "eigenvalue guesses");
        for (int k = 0; k < guesses.Count; k++)
        {
            if (!Complex.IsFinite(guesses[k]) || guesses[k].Imaginary <= 0)
            {
                throw new InvalidInputException($"The eigenvalue guess at index {k} must be finite and lie above the real axis.");
            }
        }
    }

    private static void Check(TransformOptions options)
    {
        Require.Positive(options.Tolerance, "tolerance");
        if (options.Threads < 0 || options.Method is < TransformMethod.Auto or > TransformMethod.Fast)
        {
            throw new InvalidInputException("The number of threads must be 0 or more, and the method one of the named values.");
        }
    }
}
