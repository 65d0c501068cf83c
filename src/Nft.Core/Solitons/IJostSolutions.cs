using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>The Jost solutions of a seed at each eigenvalue, over a stretch of the output grid.</summary>
internal unsafe interface IJostSolutions
{
    /// <summary>The doubles that hold both solutions of up to three components at eight times, in one precision.</summary>
    const int Rows = 6 * Simd.ComplexRow;

    /// <summary>
    /// Writes a complex row for each component at eight times: of φ exp(iλt), then of ψ exp(-iλt) with its first component last. In two
    /// polarizations ψ is the solution that ends in the direction of bk. Solutions in double-double write their low parts <see cref="Rows"/> on.
    /// </summary>
    void Fill(int k, int firstIndex, int stride, double* rows);
}
