using MathNet.Numerics.LinearAlgebra;

namespace Nft.Modem.Recovery;

/// <summary>Estimates each symbol from its own carrier and its neighbors, with least-squares weights learned from pilot frames.</summary>
/// <param name="carriers">The symbols in a frame.</param>
/// <param name="taps">The odd number of carriers that are combined.</param>
/// <param name="polarizations">How many take turns among the symbols. Each is equalized by itself.</param>
internal sealed class Equalizer(int carriers, int taps, int polarizations = 1)
{
    private readonly Complex[][,] covariance = [.. Enumerable.Range(0, carriers).Select(_ => new Complex[taps, taps])];
    private readonly Complex[][] correlation = [.. Enumerable.Range(0, carriers).Select(_ => new Complex[taps])];
    private readonly double[] energy = new double[carriers];
    private readonly Complex[] input = new Complex[carriers];
    private Complex[][]? weights;

    public void Train(ReadOnlySpan<Complex> sent, ReadOnlySpan<Complex> received)
    {
        weights = null;
        for (int k = 0; k < carriers; k++)
        {
            energy[k] += (sent[k] * Complex.Conjugate(sent[k])).Real;
            for (int row = 0; row < taps; row++)
            {
                Complex conjugate = Complex.Conjugate(Tap(received, k, row));
                correlation[k][row] += conjugate * sent[k];
                for (int column = 0; column < taps; column++)
                {
                    covariance[k][row, column] += conjugate * Tap(received, k, column);
                }
            }
        }
    }

    public void Apply(Span<Complex> symbols)
    {
        weights ??= [.. Enumerable.Range(0, carriers).Select(Solve)];
        symbols.CopyTo(input);
        for (int k = 0; k < carriers; k++)
        {
            symbols[k] = 0;
            for (int tap = 0; tap < taps; tap++)
            {
                symbols[k] += weights[k][tap] * Tap(input, k, tap);
            }
        }
    }

    private Complex Tap(ReadOnlySpan<Complex> symbols, int carrier, int tap) =>
        carrier + (tap - taps / 2) * polarizations is var index && (uint)index < (uint)carriers ? symbols[index] : 0;

    private Complex[] Solve(int carrier)
    {
        // The small ridge settles the taps that lie outside the band.
        Matrix<Complex> matrix = Matrix<Complex>.Build.DenseOfArray(covariance[carrier]);
        matrix += Matrix<Complex>.Build.DenseDiagonal(taps, 1e-12 * matrix.Trace().Real + 1e-100);
        var target = MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.DenseOfArray(correlation[carrier]);
        var solution = matrix.Solve(target);

        // Least squares shrinks the constellation, which would flatter the EVM and shift the decisions.
        double shrinkage = target.ConjugateDotProduct(solution).Real / energy[carrier];
        return shrinkage > 0 ? [.. solution / shrinkage] : [.. Enumerable.Range(0, taps).Select(tap => tap == taps / 2 ? Complex.One : 0)];
    }
}
