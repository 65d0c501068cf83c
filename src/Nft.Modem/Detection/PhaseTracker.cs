namespace Nft.Modem.Detection;

/// <summary>Follows the phase common to a frame's symbols from one frame to the next, from its own decisions or from pilots.</summary>
internal sealed class PhaseTracker(IReadOnlyList<Constellation> carriers)
{
    private const int Refinements = 3;

    /// <summary>The advance from frame to frame is averaged over about this many frames.</summary>
    private const int Memory = 32;

    private double phase, advance;
    private int frames;

    /// <summary>Removes the phase from the next frame. <paramref name="pilots"/> is empty unless the symbols sent are known.</summary>
    public void Apply(Span<Complex> symbols, ReadOnlySpan<Complex> pilots = default)
    {
        double predicted = phase + advance;
        phase = predicted;
        for (int pass = 0; pass < Refinements; pass++)
        {
            Complex back = Complex.FromPolarCoordinates(1, -phase), sum = 0;
            for (int k = 0; k < symbols.Length; k++)
            {
                Complex symbol = symbols[k] * back;
                sum += symbol * Complex.Conjugate(pilots.IsEmpty ? carriers[k].Points[carriers[k].Decide(symbol)] : pilots[k]);
            }

            phase += sum == 0 ? 0 : sum.Phase;
        }

        advance += frames > 0 ? (phase - predicted) / frames : 0;
        frames = Math.Min(frames + 1, Memory);
        Complex rotation = Complex.FromPolarCoordinates(1, -phase);
        foreach (ref Complex symbol in symbols)
        {
            symbol *= rotation;
        }
    }
}
