using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>The kernels of a <see cref="PanelTable"/> of two polarizations. A term holds all nine entries, by columns.</summary>
internal static unsafe class DualPanels
{
    public const int Entries = 9;

    /// <summary>The memory of a panel's matrix and its λ-derivative, which come by columns.</summary>
    public const int MatrixDoubles = 2 * Entries * Row;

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
        Triple<T> start = JostRecord.LoadValue<T>(from), startSlope = JostRecord.LoadSlope<T>(from);
        Triple<T> slope = AddProduct(AddProduct(default, matrix + Entries * Row, start), matrix, startSlope);
        Triple<T> value = AddProduct(default, matrix, start);
        (value, slope) = (new(start.U + value.U, value.X, value.Y), new(startSlope.U + slope.U, slope.X, slope.Y));
        if (leader != null)
        {
            // The slope is that of a projection along the leader onto a fixed plane, which is analytic in λ.
            Triple<T> lead = JostRecord.LoadValue<T>(leader);
            T scale = T.All(-1) / lead.Norm();
            Wide<T> share = value.DotConjugate(lead) * scale;
            value = value.Plus(lead, share);
            slope = slope.Plus(JostRecord.LoadSlope<T>(leader), share);
            slope = slope.Plus(lead, slope.DotConjugate(lead) * scale);
        }

        JostRecord.Store(value, slope, from, to);
    }

    [MethodImpl(Simd.Inline)]
    private static Triple<T> AddProduct<T>(Triple<T> sum, double* matrix, Triple<T> v)
        where T : unmanaged, ISimd<T> =>
        sum.Plus(Triple<T>.Load(matrix), v.U).Plus(Triple<T>.Load(matrix + Column), v.X).Plus(Triple<T>.Load(matrix + 2 * Column), v.Y);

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
