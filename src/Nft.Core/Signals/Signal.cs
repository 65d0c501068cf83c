using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Nft;

/// <summary>
/// An immutable complex waveform: the smooth interpolant through its samples from the first to the last, and zero outside.
/// Transforms take normalized units; physical waveforms are in s and √W.
/// </summary>
public sealed class Signal
{
    /// <summary>Copies samples taken at the times of a grid.</summary>
    /// <exception cref="InvalidInputException">There are fewer than two samples, not one per time, or one is not finite.</exception>
    public Signal(Grid grid, ReadOnlySpan<Complex> samples)
        : this(grid, samples.ToArray(), null)
    {
    }

    private Signal(Grid grid, Complex[] samples, Diagnostics? diagnostics)
    {
        ArgumentNullException.ThrowIfNull(grid);
        if (samples.Length < 2)
        {
            throw new InvalidInputException($"A signal needs at least 2 samples, but this one has {samples.Length}.");
        }

        Require.SameLength(samples.Length, "samples", grid.Count, "times");
        Require.Finite(samples, "sample");
        (Grid, Samples, Diagnostics) = (grid, ImmutableCollectionsMarshal.AsImmutableArray(samples), diagnostics);
    }

    /// <summary>The sample times.</summary>
    public Grid Grid { get; }

    /// <summary>The field at each time of <see cref="Grid"/>.</summary>
    public ImmutableArray<Complex> Samples { get; }

    /// <summary>How accurate the computation that made this signal was; null for a signal given by the caller.</summary>
    public Diagnostics? Diagnostics { get; }

    /// <summary>Samples a function of time.</summary>
    public static Signal FromFunction(Grid grid, Func<double, Complex> field)
    {
        ArgumentNullException.ThrowIfNull(grid);
        ArgumentNullException.ThrowIfNull(field);
        return Adopt(grid, [.. grid.Select(field)]);
    }

    /// <summary>Wraps an array without copying it. The caller must not change it afterwards.</summary>
    internal static Signal Adopt(Grid grid, Complex[] samples, Diagnostics? diagnostics = null) => new(grid, samples, diagnostics);
}
