using Nft.Fiber;

namespace Nft;

/// <summary>Solves i q_Z + q_tt + 2κ|q|² q = -i (α/2) q + i δ q_ttt in normalized units by the split-step Fourier method.</summary>
public static class SplitStep
{
    /// <summary>
    /// The signal after a normalized distance, which may be negative, on the same grid. The steps, the padding and the
    /// oversampling are chosen from the tolerance. The diagnostics warn where the grid is too short or too coarse for the signal.
    /// </summary>
    /// <exception cref="InvalidInputException">The distance or an option is not valid, or the distance needs too many steps.</exception>
    public static Signal Propagate(Signal signal, double distance, SplitStepOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(signal);
        return Run([signal], distance, options)[0];
    }

    /// <summary>As <see cref="Propagate"/>, for the Manakov equation: q has two polarizations, and |q|² is the sum over both.</summary>
    /// <exception cref="InvalidInputException">The distance or an option is not valid, or the distance needs too many steps.</exception>
    public static DualSignal PropagateDual(DualSignal signal, double distance, SplitStepOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(signal);
        Signal[] result = Run([signal.X, signal.Y], distance, options);
        return new DualSignal(result[0], result[1]) { Diagnostics = result[0].Diagnostics };
    }

    /// <summary>Takes and gives one signal for each polarization.</summary>
    internal static Signal[] Run(Signal[] signal, double distance, SplitStepOptions? options)
    {
        options ??= new SplitStepOptions();
        if (!double.IsFinite(distance) || !double.IsFinite(options.Loss) || !double.IsFinite(options.ThirdOrderDispersion)
            || !Enum.IsDefined(options.Nonlinearity))
        {
            throw new InvalidInputException("The distance, the loss and the third-order dispersion must be finite numbers, and kappa 1 or -1.");
        }

        // A span longer than the distance keeps its amplifier out of the way.
        double sign = distance < 0 ? -1 : 1, length = Math.Abs(distance);
        var span = new SpanProfile(length > 0 ? 2 * length : 1, [sign * options.Loss]);
        var fiber = new FiberModel(-2 * sign, 6 * sign * options.ThirdOrderDispersion, 2 * sign * (int)options.Nonlinearity, span);
        return new PulsePropagation(signal, fiber, length, options).Run(noise: null);
    }
}

/// <summary>Options of <see cref="SplitStep.Propagate"/>.</summary>
public sealed record SplitStepOptions
{
    /// <summary>The largest acceptable error of any sample. A result that misses it carries a warning.</summary>
    public double Tolerance { get; init; } = 1e-7;

    /// <summary>The sign κ of the nonlinearity.</summary>
    public Nonlinearity Nonlinearity { get; init; } = Nonlinearity.Focusing;

    /// <summary>α: the power falls as exp(-αZ).</summary>
    public double Loss { get; init; }

    /// <summary>δ = -β3 / (3 β2 Ts).</summary>
    public double ThirdOrderDispersion { get; init; }

    /// <summary>Whether the samples are one period of a repeating signal, instead of a pulse that is zero outside its grid.</summary>
    public bool Periodic { get; init; }

    /// <summary>Stops a long run with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Gets the likely share of the work that is done, and a few words on the present run.</summary>
    internal Action<double, string>? Progress { get; init; }
}
