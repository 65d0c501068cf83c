using Nft.Vectors;

namespace Nft.Modem.Detection;

/// <summary>Follows the phase common to a frame's symbols from one frame to the next, from its own decisions or from pilots.</summary>
internal sealed class PhaseTracker(IReadOnlyList<Constellation> carriers)
{
    /// <summary>The blind search tries this many phases on either side of the predicted one, up to an eighth of a turn.</summary>
    private const int Trials = 8;

    /// <summary>The running estimates are averages over about this many frames.</summary>
    private const int Memory = 32;

    private double phase, advance, jitter = 0.01, noise = 0.01;
    private int frames;

    /// <summary>Removes the phase from the next frame. <paramref name="pilots"/> is empty unless the symbols sent are known.</summary>
    public void Apply(Span<Complex> symbols, ReadOnlySpan<Complex> pilots = default)
    {
        double predicted = phase + advance;
        phase = pilots.IsEmpty ? Search(symbols, predicted) : predicted;
        phase += Fit(symbols, pilots, phase).Turn;
        var (turn, error) = Fit(symbols, pilots, phase);
        phase += turn;
        if (frames > 0)
        {
            double surprise = phase - predicted;
            advance += surprise / frames;
            jitter += (surprise * surprise - jitter) / (frames + 1);
        }

        frames = Math.Min(frames + 1, Memory);
        noise += (error / symbols.Length - noise) / frames;
        Complex rotation = Complex.FromPolarCoordinates(1, -phase);
        foreach (ref Complex symbol in symbols)
        {
            symbol *= rotation;
        }
    }

    /// <summary>The likeliest phase, given the noise and how much the phase has jumped so far. Decisions alone would lock to a false one.</summary>
    private double Search(ReadOnlySpan<Complex> symbols, double predicted)
    {
        var (best, least) = (predicted, double.PositiveInfinity);
        for (int trial = -Trials; trial <= Trials; trial++)
        {
            double jump = Math.PI / 4 * trial / Trials;
            double cost = Fit(symbols, [], predicted + jump).Error + noise * jump * jump / (2 * Math.Max(jitter, 1e-4));
            (best, least) = cost < least ? (predicted + jump, cost) : (best, least);
        }

        return best;
    }

    /// <summary>With a phase removed: the rotation that remains, and the energy of the error.</summary>
    private (double Turn, double Error) Fit(ReadOnlySpan<Complex> symbols, ReadOnlySpan<Complex> pilots, double removed)
    {
        Complex back = Complex.FromPolarCoordinates(1, -removed), sum = 0;
        double error = 0;
        for (int k = 0; k < symbols.Length; k++)
        {
            Complex symbol = symbols[k] * back, sent = pilots.IsEmpty ? carriers[k].Points[carriers[k].Decide(symbol)] : pilots[k];
            sum += symbol * Complex.Conjugate(sent);
            error += (symbol - sent).Norm();
        }

        return (sum == 0 ? 0 : sum.Phase, error);
    }
}
