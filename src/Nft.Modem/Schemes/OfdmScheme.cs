using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.Schemes;

/// <summary>
/// Linear OFDM with an empty guard: the carriers are ∫ q exp(2iξt) dt. Dispersion reaches across frames,
/// so it is undone on the whole stream, before and after this scheme.
/// </summary>
internal sealed class OfdmScheme(SchemeContext context, CarrierComb comb, Constellation constellation) : IScheme
{
    private readonly Grid frame = context.Frame;
    private readonly double amplitude = Math.Sqrt(Math.PI * context.Energy / (comb.Count * comb.CarrierEnergy));

    public IReadOnlyList<Constellation> Carriers { get; } = [.. Enumerable.Repeat(constellation, comb.Count)];

    public Signal Modulate(ReadOnlySpan<Complex> symbols)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer x = scratch.Buffer(frame.Count);
        double step = Math.PI / (frame.Count * frame.Step), first = -step * (frame.Count / 2);
        comb.Synthesize(symbols, first, step, x);
        Elementwise.Modulate(x, Elementwise.Turn(-first * frame.First / Math.PI), -step * frame.First / Math.PI, 0, x);
        Fft.Forward(x);
        Elementwise.Modulate(x, amplitude * step / Math.PI, -first * frame.Step / Math.PI, 0, x);
        return Signal.Adopt(frame, x.ToArray());
    }

    public Reception Demodulate(Signal frame, Span<Complex> symbols)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer carriers = scratch.Buffer(comb.Count);
        double step = frame.Grid.Step, start = frame.Grid.First;
        ChirpZ.Transform(scratch.Copy(frame.Samples.AsSpan()), comb.First * step / Math.PI, comb.Spacing * step / Math.PI, carriers);
        Elementwise.Modulate(carriers, step / amplitude * Elementwise.Turn(comb.First * start / Math.PI), comb.Spacing * start / Math.PI, 0, carriers);
        carriers.CopyTo(symbols);
        return Reception.Decoded;
    }
}
