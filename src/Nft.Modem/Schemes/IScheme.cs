namespace Nft.Modem;

/// <summary>Turns the symbols of one frame into a signal and back, in normalized units. Several threads call it at once.</summary>
public interface IScheme
{
    /// <summary>The constellation of each symbol in a frame.</summary>
    IReadOnlyList<Constellation> Carriers { get; }

    /// <summary>The signal to launch, on <see cref="SchemeContext.Frame"/>.</summary>
    /// <param name="symbols">One constellation point for each carrier.</param>
    Signal Modulate(ReadOnlySpan<Complex> symbols);

    /// <summary>Estimates the symbols from a frame that has traveled <see cref="SchemeContext.Distance"/>.</summary>
    /// <param name="frame">The received signal, on <see cref="SchemeContext.Frame"/>.</param>
    /// <param name="symbols">Zeros on entry; receives one estimate for each carrier, on the scale of its constellation.</param>
    Reception Demodulate(Signal frame, Span<Complex> symbols);
}

/// <summary>How the demodulation of a frame went.</summary>
public enum Reception
{
    /// <summary>Every symbol was estimated.</summary>
    Decoded,

    /// <summary>Every symbol was estimated, but with a numerical error that may show in the results.</summary>
    Inaccurate,

    /// <summary>Some or all symbols could not be estimated and stay zero. They still count in the error ratios.</summary>
    Failed,
}

/// <summary>What a scheme needs to know about its link, in normalized units.</summary>
public sealed record SchemeContext
{
    /// <summary>The sample times of one frame, guard included, centered on 0. Where frames overlap, they reach into the neighbors.</summary>
    public required Grid Frame { get; init; }

    /// <summary>The link's units and the sign of its nonlinearity.</summary>
    public required Normalization Normalization { get; init; }

    /// <summary>The link's length Z.</summary>
    public required double Distance { get; init; }

    /// <summary>
    /// The mean ∫|q|² dt to aim at for a frame. A scheme only has to grow with it:
    /// the link measures what comes out and adjusts this value until the launch power is right.
    /// </summary>
    public required double Energy { get; init; }

    /// <summary>The share of the distance to undo at the transmitter, from 0 to 1.</summary>
    public double Precompensation { get; init; }

    /// <summary>The options for the transmitter's transforms. The tolerance is relative to the signal's size.</summary>
    public InverseOptions Inverse { get; init; } = new() { Tolerance = 1e-4, Threads = 1 };

    /// <summary>The options for the receiver's transforms. The tolerance is relative to the spectrum's size.</summary>
    public ForwardOptions Forward { get; init; } = new() { Tolerance = 1e-4, Threads = 1 };
}
