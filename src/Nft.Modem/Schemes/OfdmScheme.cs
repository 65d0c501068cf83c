using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.Schemes;

/// <summary>
/// Linear OFDM with an empty guard: the carriers are ∫ q exp(2iξt) dt. Dispersion reaches across frames,
/// so it is undone on the whole stream, before and after this scheme.
/// </summary>
internal sealed class OfdmScheme(SchemeContext context, CarrierDetector detector, Constellation constellation) : IScheme, ISchemeTraits
{
    private readonly Grid frame = context.Frame;
    private readonly CarrierComb comb = detector.Comb;
    private readonly double amplitude = Math.Sqrt(Math.PI * context.Energy / (detector.Comb.Count * detector.Comb.CarrierEnergy));

    public IReadOnlyList<Constellation> Carriers { get; } = [.. Enumerable.Repeat(constellation, detector.Comb.Count)];

    public SchemeTraits Traits => new()
    {
        IsLinear = true,

        // The matched filter is its own window.
        Burst = detector.IsMatched ? null : comb.Duration,
        DelayResponse = [.. comb.Centers.Select(center => new Complex(0, 2 * center))],
    };

    public Signal Modulate(ReadOnlySpan<Complex> symbols)
    {
        Require.SameLength(symbols.Length, "symbols", comb.Count, "carriers");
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
        Require.SameLength(symbols.Length, "symbols", comb.Count, "carriers");
        using var scratch = Scratch.Open();
        ComplexBuffer u = scratch.Buffer(detector.Xi.Length);
        double step = frame.Grid.Step, start = frame.Grid.First;
        double firstTurns = detector.Xi[0] / Math.PI, stepTurns = detector.Step / Math.PI;
        ChirpZ.Transform(scratch.Copy(frame.Samples.AsSpan()), firstTurns * step, stepTurns * step, u);
        Elementwise.Modulate(u, step / amplitude * Elementwise.Turn(firstTurns * start), stepTurns * start, 0, u);
        detector.Detect(u, symbols);
        return Reception.Decoded;
    }
}
