using System.Runtime.CompilerServices;

namespace Nft.Vectors;

/// <summary>
/// Some <see cref="ComplexBuffer"/>s of one length, evenly spaced in memory: the polarizations of a field, or the entries of a matrix.
/// One buffer converts to one row.
/// </summary>
/// <param name="start">The first row's real parts.</param>
/// <param name="stride">The doubles from a row's real parts to its imaginary parts, and from those to the next row.</param>
/// <param name="count">The number of rows.</param>
/// <param name="length">The length of each.</param>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct ComplexRows(double* start, nint stride, int count, int length)
{
    public readonly int Count = count;
    public readonly int Length = length;

    public ComplexBuffer this[int row]
    {
        [MethodImpl(Simd.Inline)]
        get => new(start + 2 * row * stride, start + (2 * row + 1) * stride, Length);
    }

    public static implicit operator ComplexRows(ComplexBuffer row) => new(row.Re, (nint)(row.Im - row.Re), 1, row.Length);

    /// <summary>Some of the rows.</summary>
    public ComplexRows Rows(int first, int number)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)(uint)first + (uint)number, (ulong)Count);
        return new(start + 2 * first * stride, stride, number, Length);
    }

    /// <summary>A stretch of every row.</summary>
    public ComplexRows Slice(int first, int number)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)(uint)first + (uint)number, (ulong)Length);
        return new(start + first, stride, Count, number);
    }

    public ComplexRows Slice(int first) => Slice(first, Length - first);

    /// <summary>The sum of the rows' squared moduli at an index.</summary>
    [MethodImpl(Simd.Inline)]
    public double NormAt(int index)
    {
        double sum = 0;
        for (int row = 0; row < Count; row++)
        {
            sum += this[row][index].Norm();
        }

        return sum;
    }

    /// <summary>The same for one vector of indices.</summary>
    [MethodImpl(Simd.Inline)]
    public T Norm<T>(nint index)
        where T : unmanaged, ISimd<T>
    {
        T sum = this[0].Load<T>(index).Norm();
        for (int row = 1; row < Count; row++)
        {
            sum += this[row].Load<T>(index).Norm();
        }

        return sum;
    }

    public void Clear()
    {
        foreach (ComplexBuffer row in this)
        {
            row.Clear();
        }
    }

    /// <summary>Fills the start of the target's first rows.</summary>
    public void CopyTo(ComplexRows target)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Count, target.Count);
        for (int row = 0; row < Count; row++)
        {
            this[row].CopyTo(target[row]);
        }
    }

    public Enumerator GetEnumerator() => new(this);

    public struct Enumerator(ComplexRows rows)
    {
        private int row = -1;

        public readonly ComplexBuffer Current => rows[row];

        public bool MoveNext() => ++row < rows.Count;
    }
}
