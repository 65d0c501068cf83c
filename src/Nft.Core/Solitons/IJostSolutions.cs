using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>The Jost solutions of a seed at each eigenvalue, over a stretch of the output grid.</summary>
internal unsafe interface IJostSolutions
{
    /// <summary>The doubles that hold both solutions at eight times, in one precision.</summary>
    const int Rows = 4 * Simd.ComplexRow;

    /// <summary>
    /// Writes four complex rows for eight times: φ exp(iλt), then ψ exp(-iλt) with its components swapped.
    /// Solutions in double-double write their low parts in four more.
    /// </summary>
    void Fill(int k, int firstIndex, int stride, double* rows);
}
