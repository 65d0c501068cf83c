using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>The kernels of a <see cref="PanelTable"/> of two polarizations. A term holds all nine entries, by columns.</summary>
internal static unsafe class DualPanels
{
    public const int Entries = 9;

    /// <summary>The memory of a panel's matrix and its λ-derivative, which come by columns, and of a solution and its derivative to work on.</summary>
    public const int MatrixDoubles = 2 * Entries * Row + 2 * Column;

    private const int Row = Simd.ComplexRow, Column = 3 * Row, TermDoubles = 2 * Entries;

    /// <summary>
    /// Writes a panel's matrix, less the 1 of its first entry, and then its derivative. From the right they are transposed, to carry rows.
    /// The two rows before the basis hold exp(2iλL) and its derivative.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Evaluate<T>(double* panel, int terms, double* basis, bool fromRight, double* matrix)
        where T : unmanaged, ISimd<T>
    {
        nint across = fromRight ? Row : Column, down = fromRight ? Column : Row;
        for (int order = 0; order < 2; order++, basis += Row, matrix += Entries * Row)
        {
            for (int column = 0; column < 3; column++)
            {
                SumColumn<T>(panel + 6 * column, terms, basis, matrix + column * across, down);
            }

            Wide<T> free = Wide<T>.LoadRows(basis - 2 * Row);
            (Wide<T>.LoadRows(matrix + 4 * Row) + free).StoreRows(matrix + 4 * Row);
            (Wide<T>.LoadRows(matrix + 8 * Row) + free).StoreRows(matrix + 8 * Row);
        }
    }

    /// <summary>Advances a solution and its λ-derivative across one panel.</summary>
    /// <param name="matrix">What <see cref="Evaluate"/> wrote.</param>
    /// <param name="from">The rows of a <see cref="JostRecord"/> before the panel.</param>
    /// <param name="to">Those after it.</param>
    /// <param name="leader">Null, or the rows after the panel of a solution that this one is kept orthogonal to.</param>
    [MethodImpl(Simd.Hot)]
    public static void Advance<T>(double* matrix, double* from, double* to, double* leader)
        where T : unmanaged, ISimd<T>
    {
        // As one method this is more than the compiler inlines.
        double* value = matrix + 2 * Entries * Row, slope = value + Column;
        Multiply<T>(matrix, from, value, slope);
        if (leader != null)
        {
            Orthogonalize<T>(leader, value, slope);
        }

        JostRecord.Store(Triple<T>.Load(value), Triple<T>.Load(slope), from, to);
    }

    [MethodImpl(Simd.Hot)]
    private static void Multiply<T>(double* matrix, double* from, double* value, double* slope)
        where T : unmanaged, ISimd<T>
    {
        Triple<T> start = JostRecord.LoadValue<T>(from), startSlope = JostRecord.LoadSlope<T>(from);
        for (nint row = 0; row < Column; row += Row)
        {
            Triple<T> entries = LoadRow<T>(matrix + row);
            entries.Dot(start).StoreRows(value + row);
            (entries.Dot(startSlope) + LoadRow<T>(matrix + Entries * Row + row).Dot(start)).StoreRows(slope + row);
        }

        (Wide<T>.LoadRows(value) + start.U).StoreRows(value);
        (Wide<T>.LoadRows(slope) + startSlope.U).StoreRows(slope);
    }

    /// <summary>The slope is that of a projection along the leader onto a fixed plane, which is analytic in λ.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Orthogonalize<T>(double* leader, double* value, double* slope)
        where T : unmanaged, ISimd<T>
    {
        Triple<T> lead = JostRecord.LoadValue<T>(leader), own = Triple<T>.Load(value);
        T scale = T.All(-1) / lead.Norm();
        Wide<T> share = own.DotConjugate(lead) * scale;
        own.Plus(lead, share).Store(value);
        own = Triple<T>.Load(slope).Plus(JostRecord.LoadSlope<T>(leader), share);
        own.Plus(lead, own.DotConjugate(lead) * scale).Store(slope);
    }

    [MethodImpl(Simd.Inline)]
    private static Triple<T> LoadRow<T>(double* first)
        where T : unmanaged, ISimd<T> => new(Wide<T>.LoadRows(first), Wide<T>.LoadRows(first + Column), Wide<T>.LoadRows(first + 2 * Column));

    /// <summary>Real and imaginary coefficients have sums of their own, which gives twelve independent chains of multiply-adds.</summary>
    [MethodImpl(Simd.Hot)]
    private static void SumColumn<T>(double* term, int terms, double* basis, double* rows, nint stride)
        where T : unmanaged, ISimd<T>
    {
        Wide<T> realU = default, imaginaryU = default, realX = default, imaginaryX = default, realY = default, imaginaryY = default;

        // The smallest terms go first, which rounds least.
        basis += 2 * Row * terms;
        for (double* next = term + TermDoubles * terms; next > term;)
        {
            next -= TermDoubles;
            basis -= 2 * Row;
            Wide<T> f = Wide<T>.LoadRows(basis);
            realU = realU.Plus(f, T.All(next[0]));
            imaginaryU = imaginaryU.Plus(f, T.All(next[1]));
            realX = realX.Plus(f, T.All(next[2]));
            imaginaryX = imaginaryX.Plus(f, T.All(next[3]));
            realY = realY.Plus(f, T.All(next[4]));
            imaginaryY = imaginaryY.Plus(f, T.All(next[5]));
        }

        new Wide<T>(realU.Re - imaginaryU.Im, realU.Im + imaginaryU.Re).StoreRows(rows);
        new Wide<T>(realX.Re - imaginaryX.Im, realX.Im + imaginaryX.Re).StoreRows(rows + stride);
        new Wide<T>(realY.Re - imaginaryY.Im, realY.Im + imaginaryY.Re).StoreRows(rows + 2 * stride);
    }
}
