namespace Nft;

/// <summary>An immutable waveform of two polarizations, q = (X, Y). Each is a <see cref="Signal"/>, and both have the same times.</summary>
public sealed class DualSignal
{
    /// <summary>Joins two polarizations.</summary>
    /// <exception cref="InvalidInputException">Their times differ.</exception>
    public DualSignal(Signal x, Signal y)
    {
        ArgumentNullException.ThrowIfNull(x);
        ArgumentNullException.ThrowIfNull(y);
        Require.SameLength(y.Grid.Count, "samples of the second polarization", x.Grid.Count, "samples of the first");
        if (x.Grid.First != y.Grid.First || x.Grid.Last != y.Grid.Last)
        {
            throw new InvalidInputException(FormattableString.Invariant(
                $"The polarizations must have the same times, but run from {x.Grid.First} to {x.Grid.Last} and from {y.Grid.First} to {y.Grid.Last}."));
        }

        (X, Y) = (x, y);
    }

    /// <summary>The first polarization.</summary>
    public Signal X { get; }

    /// <summary>The second polarization.</summary>
    public Signal Y { get; }

    /// <summary>The sample times.</summary>
    public Grid Grid => X.Grid;

    /// <summary>How accurate the computation that made both polarizations was; null for a signal given by the caller.</summary>
    public Diagnostics? Diagnostics { get; internal init; }

    /// <summary>Wraps arrays without copying them. The caller must not change them afterwards.</summary>
    internal static DualSignal Adopt(Grid grid, Complex[] x, Complex[] y, Diagnostics? diagnostics = null) =>
        new(Signal.Adopt(grid, x, diagnostics), Signal.Adopt(grid, y, diagnostics)) { Diagnostics = diagnostics };
}
