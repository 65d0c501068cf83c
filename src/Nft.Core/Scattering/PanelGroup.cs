using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// Up to eight neighboring panels, one per lane, as impulses at each level of the <see cref="Ladder"/>. How an impulse acts is up to
/// <see cref="ScalarImpulses"/> and <see cref="DualImpulses"/>.
/// </summary>
internal unsafe struct PanelGroup
{
    /// <summary>The memory of a complex row for each of the ladder's points.</summary>
    public const int PolynomialDoubles = Ladder.Points * Row;

    /// <summary>The memory that <see cref="Expand"/> needs: up to nine entries, and a column to work in.</summary>
    public const int LatticeDoubles = (9 + 3) * PolynomialDoubles;

    private const int Row = Simd.ComplexRow;

    /// <summary>The impulses of all levels, <see cref="ImpulseDoubles"/> apart. A scalar one is a complex row of Q.</summary>
    public double* Impulses;

    /// <summary>The same for κQ, in one polarization.</summary>
    public double* Duals;

    /// <summary>A row of weights for each level.</summary>
    public double* Weights;

    public int Polarizations;

    public int Levels;

    /// <summary>The number of lanes in use.</summary>
    public int Count;

    public double Width;

    /// <summary>The estimated error of each panel's transfer matrix.</summary>
    public double Error;

    /// <summary>Whether even the top level missed the budget, so that narrower panels are needed.</summary>
    public bool IsTooWide;

    public readonly int ImpulseDoubles => Polarizations == 1 ? Row : DualImpulses.Doubles;

    /// <summary>A copy that outlives the builder's next call.</summary>
    public readonly PanelGroup Keep(Scratch scratch)
    {
        PanelGroup kept = this;
        kept.Impulses = scratch.Copy(new ReadOnlySpan<double>(Impulses, Ladder.FirstImpulse[Levels] * ImpulseDoubles));
        kept.Duals = Duals == Impulses ? kept.Impulses : scratch.Copy(new ReadOnlySpan<double>(Duals, Ladder.FirstImpulse[Levels] * Row));
        kept.Weights = scratch.Copy(new ReadOnlySpan<double>(Weights, Levels * Simd.MaxLanes));
        return kept;
    }

    /// <summary>
    /// The first columns of every panel's matrix, for all λ at once: each entry is a sum of exp(2iλLx) over the ladder's points x. Writes the
    /// entries <see cref="PolynomialDoubles"/> apart, each as a complex row of coefficients for each point that the levels use.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public readonly void Expand<T>(double* lattice, int columns = 1)
        where T : unmanaged, ISimd<T>
    {
        int rows = Polarizations + 1;
        double* work = lattice + rows * columns * PolynomialDoubles;
        for (double* entry = lattice; entry < work; entry += PolynomialDoubles)
        {
            new Span<double>(entry, Ladder.FirstPoint[Levels] * Row).Clear();
        }

        for (int column = 0; column < columns; column++, lattice += rows * PolynomialDoubles)
        {
            for (int level = 0; level < Levels; level++)
            {
                int first = Ladder.FirstImpulse[level], steps = Ladder.Steps[level];
                for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
                {
                    if (rows == 2)
                    {
                        ScalarImpulses.MultiplyOut<T>(Impulses + first * Row + lane, Duals + first * Row + lane, steps, work + lane);
                    }
                    else
                    {
                        DualImpulses.MultiplyOut<T>(Impulses + first * DualImpulses.Doubles + lane, steps, column, work + lane);
                    }

                    T weight = T.Load(Weights + level * Simd.MaxLanes + lane);
                    for (int power = 0; power <= steps; power++)
                    {
                        double* point = lattice + Ladder.PointOfImpulse[first + power] * Row + lane, term = work + power * Row + lane;
                        Accumulate(point, term, weight);
                        Accumulate(point + PolynomialDoubles, term + PolynomialDoubles, weight);
                        if (rows == 3)
                        {
                            Accumulate(point + 2 * PolynomialDoubles, term + 2 * PolynomialDoubles, weight);
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Accumulate<T>(double* sum, double* term, T weight)
        where T : unmanaged, ISimd<T> => Wide<T>.LoadRows(sum).Plus(Wide<T>.LoadRows(term), weight).StoreRows(sum);
}
