using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.Schemes;

/// <summary>
/// A single carrier of root-raised-cosine pulses with no guard. The symbols fill the middle one of the frames that the context's grid spans,
/// and the others hold their tails. The fiber is undone on the whole stream, before and after this scheme.
/// </summary>
internal sealed class NyquistScheme : IScheme, ISchemeTraits
{
    private readonly Grid window;

    /// <summary>The symbols that the whole window would hold, and the place of the frame's first among them.</summary>
    private readonly int slots, firstSlot;

    /// <summary>The pulse's spectrum at the bins from -<see cref="highestBin"/> on, delayed to the middle of its slot.</summary>
    private readonly Complex[] pulse;
    private readonly int highestBin;
    private readonly double amplitude;

    /// <summary>Prepares frames of some symbols each, in a window of an odd number of frames.</summary>
    public NyquistScheme(SchemeContext context, Constellation constellation, int symbols, int windowFrames, double rollOff)
    {
        (window, slots, firstSlot) = (context.Frame, symbols * windowFrames, symbols * (windowFrames / 2));
        Carriers = [.. Enumerable.Repeat(constellation, symbols)];
        amplitude = Math.Sqrt(context.Energy * windowFrames / (window.Count * window.Step));
        highestBin = Math.Min((int)((1 + rollOff) * slots / 2), (window.Count - 1) / 2);
        pulse = [.. Enumerable.Range(-highestBin, 2 * highestBin + 1).Select(bin => (double)bin / slots)
            .Select(frequency => Math.Sqrt(RaisedCosine.At(Math.Abs(frequency), rollOff)) * Elementwise.Turn(-frequency / 2))];
    }

    public IReadOnlyList<Constellation> Carriers { get; }

    public SchemeTraits Traits => new() { IsLinear = true };

    public Signal Modulate(ReadOnlySpan<Complex> symbols)
    {
        Require.SameLength(symbols.Length, "symbols", Carriers.Count, "places in a frame");
        using var scratch = Scratch.Open();
        ComplexBuffer train = scratch.Zeros(slots), samples = scratch.Zeros(window.Count);
        train.Slice(firstSlot, symbols.Length).CopyFrom(symbols);
        Fft.Forward(train);
        for (int bin = -highestBin; bin <= highestBin; bin++)
        {
            samples[(bin + window.Count) % window.Count] = train[(bin + slots) % slots] * pulse[bin + highestBin] * (amplitude / slots);
        }

        Fft.Backward(samples);
        return Signal.Adopt(window, samples.ToArray());
    }

    public Reception Demodulate(Signal frame, Span<Complex> symbols)
    {
        Require.SameLength(symbols.Length, "symbols", Carriers.Count, "places in a frame");
        Require.SameLength(frame.Samples.Length, "samples", window.Count, "times in SchemeContext.Frame");
        using var scratch = Scratch.Open();
        ComplexBuffer samples = scratch.Copy(frame.Samples.AsSpan()), train = scratch.Zeros(slots);
        Fft.Forward(samples);
        for (int bin = -highestBin; bin <= highestBin; bin++)
        {
            train[(bin + slots) % slots] += samples[(bin + window.Count) % window.Count] * Complex.Conjugate(pulse[bin + highestBin]);
        }

        Fft.Backward(train);
        Elementwise.Scale(train, 1 / (amplitude * window.Count));
        train.Slice(firstSlot, symbols.Length).CopyTo(symbols);
        return Reception.Decoded;
    }
}
