using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// The kernels of a <see cref="PanelTable"/> of one polarization. A term holds the first column, α and β. Their conjugate coefficients
/// give the second.
/// </summary>
internal static unsafe class ScalarPanels
{
    public const int Entries = 2;

    private const int Row = Simd.ComplexRow, TermDoubles = 2 * Entries;

    /// <summary>Advances u, v and their λ-derivatives across one panel. The two rows before the basis hold exp(2iλL) and its derivative.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Advance<T>(double* panel, int terms, double* basis, bool fromRight, double* matrix, double* from, double* to)
        where T : unmanaged, ISimd<T>
    {
        Evaluate<T>(panel, terms, basis, matrix);
        Evaluate<T>(panel, terms, basis + Row, matrix + 4 * Row);
        Apply<T>(basis, fromRight, matrix, from, to);
    }

    /// <summary>Advances two solutions from the left, each in place, for either sign of the nonlinearity.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AdvanceBoth<T>(double* panel, int terms, double* basis, int kappa, double* matrix, double* first, double* second)
        where T : unmanaged, ISimd<T>
    {
        for (int order = 0; order < 2; order++)
        {
            double* rows = matrix + order * 4 * Row;
            Evaluate<T>(panel, terms, basis + order * Row, rows);
            (Wide<T>.LoadRows(rows + 3 * Row) * T.All(kappa)).StoreRows(rows + 3 * Row);
        }

        for (int column = 0; column < 2; column++, first = second)
        {
            Apply<T>(basis, false, matrix, first, first);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Apply<T>(double* basis, bool fromRight, double* matrix, double* from, double* to)
        where T : unmanaged, ISimd<T>
    {
        double* slopes = matrix + 4 * Row;

        // Coming from the right swaps β and β*.
        nint lower = fromRight ? 3 * Row : 2 * Row, upper = 5 * Row - lower;
        Wide<T> u = Wide<T>.LoadRows(from), v = Wide<T>.LoadRows(from + Row);
        Wide<T> du = (Wide<T>.LoadRows(slopes) * u).Minus(Wide<T>.LoadRows(slopes + upper), v);
        Wide<T> dv = (Wide<T>.LoadRows(slopes + lower) * u).Plus(Wide<T>.LoadRows(slopes + Row) + Wide<T>.LoadRows(basis - Row), v);
        Wide<T> gain = Wide<T>.LoadRows(matrix + Row) + Wide<T>.LoadRows(basis - 2 * Row);
        Wide<T> nextU = u + (Wide<T>.LoadRows(matrix) * u).Minus(Wide<T>.LoadRows(matrix + upper), v);
        Wide<T> nextV = (Wide<T>.LoadRows(matrix + lower) * u).Plus(gain, v);
        u = Wide<T>.LoadRows(from + 2 * Row);
        v = Wide<T>.LoadRows(from + 3 * Row);
        du = u + du.Plus(Wide<T>.LoadRows(matrix), u).Minus(Wide<T>.LoadRows(matrix + upper), v);
        dv = dv.Plus(Wide<T>.LoadRows(matrix + lower), u).Plus(gain, v);
        JostRecord.Store(nextU, nextV, du, dv, from, to);
    }

    /// <summary>Sums the four real polynomials of a panel, and leaves α, α*, β and β* as four complex rows.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Evaluate<T>(double* term, int terms, double* basis, double* rows)
        where T : unmanaged, ISimd<T>
    {
        Wide<T> realAlpha = default, imaginaryAlpha = default, realBeta = default, imaginaryBeta = default;

        // The smallest terms go first, which rounds least.
        basis += 2 * Row * terms;
        for (double* next = term + TermDoubles * terms; next > term;)
        {
            next -= TermDoubles;
            basis -= 2 * Row;
            Wide<T> f = Wide<T>.LoadRows(basis);
            realAlpha = realAlpha.Plus(f, T.All(next[0]));
            imaginaryAlpha = imaginaryAlpha.Plus(f, T.All(next[1]));
            realBeta = realBeta.Plus(f, T.All(next[2]));
            imaginaryBeta = imaginaryBeta.Plus(f, T.All(next[3]));
        }

        new Wide<T>(realAlpha.Re - imaginaryAlpha.Im, realAlpha.Im + imaginaryAlpha.Re).StoreRows(rows);
        new Wide<T>(realAlpha.Re + imaginaryAlpha.Im, realAlpha.Im - imaginaryAlpha.Re).StoreRows(rows + Row);
        new Wide<T>(realBeta.Re - imaginaryBeta.Im, realBeta.Im + imaginaryBeta.Re).StoreRows(rows + 2 * Row);
        new Wide<T>(realBeta.Re + imaginaryBeta.Im, realBeta.Im - imaginaryBeta.Re).StoreRows(rows + 3 * Row);
    }
}
