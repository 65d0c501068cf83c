using System.Collections.Immutable;
using Nft.Modem;
using Nft.Modem.Metrics;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>
/// One frame on its way through a link. A stage may change it in place, and the next stage works on the change.
/// <see cref="LinkStage"/> says what it holds where. Copy what you want to keep.
/// </summary>
public sealed class LinkFrame
{
    internal LinkFrame(long index, Grid times) => (Index, Times) = (index, times);

    /// <summary>Its place, from 0, in a simulated run or in the transmitted pattern. Pilot frames have negative places.</summary>
    public long Index { get; }

    /// <summary>Whether the receiver knows its symbols. Pilots are not counted.</summary>
    public bool IsPilot => Index < 0;

    /// <summary>The symbols to send, and from <see cref="LinkStage.Decode"/> on their estimates. Those of two polarizations take turns.</summary>
    public Span<Complex> Symbols => SymbolArray;

    /// <summary>The spectrum to launch, and from <see cref="LinkStage.ForwardNft"/> on the one received.</summary>
    /// <remarks>Null unless the scheme is an <see cref="ISpectralScheme"/>.</remarks>
    public Spectrum? Spectrum { get; set; }

    /// <summary>The waveform, in √W or normalized.</summary>
    /// <remarks>Where frames overlap, normalized samples reach into the neighbors' time.</remarks>
    public Span<Complex> Samples => Waveform is [var first, ..] ? first : [];

    /// <summary>The second polarization of the waveform; empty if there is only one.</summary>
    public Span<Complex> Samples2 => Waveform is [_, var second] ? second : [];

    /// <summary>The times of <see cref="Samples"/> from the frame's center: in s where they are in √W, and otherwise normalized.</summary>
    public Grid Times { get; internal set; }

    internal Complex[] SymbolArray { get; set; } = [];

    /// <summary>For each polarization: a part of the batch's field while it is in √W, and otherwise a whole array of the frame's own.</summary>
    internal ArraySegment<Complex>[] Waveform { get; set; } = [];

    /// <summary>Where it starts in its batch's field.</summary>
    internal int Start { get; init; }

    /// <summary>The arrays of a <see cref="Waveform"/> that is normalized.</summary>
    internal Complex[][] Window
    {
        get => Array.ConvertAll(Waveform, samples => samples.Array!);
        set => Waveform = Array.ConvertAll(value, samples => new ArraySegment<Complex>(samples));
    }

    /// <summary>What it truly carries. Only the transmitter and the counter read this; the receiver has <see cref="Pilots"/>.</summary>
    internal int[] SentLabels { get; set; } = [];

    /// <summary>The symbols sent, if it is a pilot.</summary>
    internal Complex[]? Pilots { get; init; }

    /// <summary>Whether it is only there as a neighbor of frames that count.</summary>
    internal bool IsFiller { get; init; }

    /// <summary>The frames of a capture that are tracked with it; null in a simulation.</summary>
    internal PreambleRun? Run { get; init; }

    /// <summary>Where it starts, in the link's samples from the center of its run's preamble.</summary>
    internal double Offset { get; init; }

    /// <summary>In √W; empty in a capture.</summary>
    internal ArraySegment<Complex>[] Launched { get; set; } = [];

    /// <summary>After the receive filter and with the polarizations parted, in √W; empty once it is known that no one will look.</summary>
    internal ArraySegment<Complex>[] Filtered { get; set; } = [];

    /// <summary>Whether it has too little power to hold a signal.</summary>
    internal bool IsDark { get; set; }

    /// <summary>The worst that has befallen it so far.</summary>
    internal Reception Reception { get; private set; }

    /// <summary>What the scheme said when it refused the frame.</summary>
    internal string? Refusal { get; set; }

    /// <summary>The eigenvalues that the receiver found.</summary>
    internal ImmutableArray<Complex> Eigenvalues { get; set; } = [];

    internal int[] DecidedLabels { get; set; } = [];

    internal FrameScore? Score { get; set; }

    /// <summary>Decodes the block of a code that this frame completes, if it does.</summary>
    internal Func<DecodedData>? CompletedBlock { get; set; }

    /// <summary>What <see cref="CompletedBlock"/> gave.</summary>
    internal DecodedData? Data { get; set; }

    /// <summary>The spectra of <see cref="Launched"/> and <see cref="Filtered"/>, if they are to be saved.</summary>
    internal (Spectrum? Sent, Spectrum? Received) SavedSpectra { get; set; }

    /// <summary>Its own stretch of a field that is laid out as its batch's.</summary>
    internal ArraySegment<Complex>[] PartOf(Complex[][] field, int samples) => Array.ConvertAll(field, stream => new ArraySegment<Complex>(stream, Start, samples));

    internal void Note(Reception reception) => Reception = reception > Reception ? reception : Reception;

    /// <summary>Sets each symbol that is no number to zero, and fails the frame. One would spoil the tracking and every sum.</summary>
    internal void DropNonFiniteSymbols()
    {
        foreach (ref Complex symbol in Symbols)
        {
            if (!double.IsFinite(symbol.Norm()))
            {
                symbol = 0;
                Reception = Reception.Failed;
                Refusal ??= "A symbol's estimate is NaN or infinite.";
            }
        }
    }
}
