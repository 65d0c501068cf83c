using System.Collections.Immutable;
using Nft.Vectors;

namespace Nft.Modem.Schemes;

/// <summary>Where a receiver reads the sum u of the carriers, and how it gets their symbols from that. Threads may share it.</summary>
internal sealed class CarrierDetector
{
    /// <summary>Each round takes the carriers' crosstalk down by about 15 dB, from -30 dB.</summary>
    private const int CrosstalkRounds = 2;

    private readonly double firstPlace;

    private CarrierDetector(CarrierComb comb, IEnumerable<double> xi, double firstPlace, double step, bool isMatched) =>
        (Comb, Xi, this.firstPlace, Step, IsMatched) = (comb, [.. xi], firstPlace, step, isMatched);

    public CarrierComb Comb { get; }

    /// <summary>The values of ξ to read. Their places under the comb's warp are <see cref="Step"/> apart.</summary>
    public ImmutableArray<double> Xi { get; }

    public double Step { get; }

    public bool IsMatched { get; }

    /// <summary>Reads each carrier at its center alone, which folds the noise of the whole frame onto the symbols.</summary>
    public static CarrierDetector AtCenters(CarrierComb comb) => new(comb, comb.Centers, comb.First, comb.Spacing, isMatched: false);

    /// <summary>Weighs all of u with each carrier's shape, which leaves out the noise of the guard.</summary>
    /// <param name="comb">The carriers.</param>
    /// <param name="frameLength">The frame's length in normalized time.</param>
    /// <param name="passband">The |ξ| past which the link's filters leave nothing.</param>
    public static CarrierDetector Matched(CarrierComb comb, double frameLength, double passband)
    {
        // The nonlinear mapping spreads u beyond the frame, so these steps resolve twice its length. Finer ones add nothing.
        double step = Math.PI / (2 * frameLength) * comb.Warp.LeastSlope;
        int half = (int)(Math.Min(comb.Reach, comb.Warp.ToPlace(passband)) / step);
        return new(comb, Enumerable.Range(-half, 2 * half + 1).Select(k => comb.Warp.ToXi(k * step)), -half * step, step, isMatched: true);
    }

    /// <summary>The symbols of a u that is given at <see cref="Xi"/>.</summary>
    public void Detect(ComplexBuffer u, Span<Complex> symbols)
    {
        if (!IsMatched)
        {
            u.CopyTo(symbols);
            return;
        }

        Comb.Match(u, firstPlace, Step, symbols);

        // The band's edges cut the carriers' tails, so they are not quite orthogonal. Matching what the symbols leave unexplained mends that.
        using var scratch = Scratch.Open();
        ComplexBuffer unexplained = scratch.Buffer(u.Length);
        var corrections = new Complex[symbols.Length];
        for (int round = 0; round < CrosstalkRounds; round++)
        {
            Comb.Synthesize(symbols, firstPlace, Step, unexplained);
            Elementwise.Combine(u, 1, unexplained, -1, unexplained);
            Comb.Match(unexplained, firstPlace, Step, corrections);
            for (int k = 0; k < symbols.Length; k++)
            {
                symbols[k] += corrections[k];
            }
        }
    }
}
