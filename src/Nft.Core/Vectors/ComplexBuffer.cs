using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Nft.Vectors;

/// <summary>
/// Complex numbers as separate real and imaginary arrays, borrowed from a <see cref="Scratch"/> and valid until it closes.
/// A fresh buffer is aligned and padded to whole vectors, so a loop needs no scalar tail; a slice has no padding of its own.
/// </summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct ComplexBuffer(double* re, double* im, int length)
{
    public readonly double* Re = re;
    public readonly double* Im = im;
    public readonly int Length = length;

    public Span<double> Reals => new(Re, Length);

    public Span<double> Imaginaries => new(Im, Length);

    public Complex this[int index]
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            Debug.Assert((uint)index < (uint)Length);
            return new(Re[index], Im[index]);
        }

        [MethodImpl(Simd.Inline)]
        set
        {
            Debug.Assert((uint)index < (uint)Length);
            Re[index] = value.Real;
            Im[index] = value.Imaginary;
        }
    }

    [MethodImpl(Simd.Inline)]
    public Wide<T> Load<T>(nint index)
        where T : unmanaged, ISimd<T> => new(T.Load(Re + index), T.Load(Im + index));

    /// <summary>One element in every lane.</summary>
    [MethodImpl(Simd.Inline)]
    public Wide<T> Broadcast<T>(nint index)
        where T : unmanaged, ISimd<T> => new(T.All(Re[index]), T.All(Im[index]));

    [MethodImpl(Simd.Inline)]
    public void Store<T>(nint index, Wide<T> value)
        where T : unmanaged, ISimd<T>
    {
        T.Store(Re + index, value.Re);
        T.Store(Im + index, value.Im);
    }

    [MethodImpl(Simd.Inline)]
    public ComplexBuffer Slice(int start, int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)(uint)start + (uint)count, (ulong)Length);
        return new(Re + start, Im + start, count);
    }

    public ComplexBuffer Slice(int start) => Slice(start, Length - start);

    public void Clear()
    {
        Reals.Clear();
        Imaginaries.Clear();
    }

    public void Reverse()
    {
        Reals.Reverse();
        Imaginaries.Reverse();
    }

    public void CopyTo(ComplexBuffer target)
    {
        Reals.CopyTo(target.Reals);
        Imaginaries.CopyTo(target.Imaginaries);
    }

    /// <summary>Fills the start of this buffer.</summary>
    [MethodImpl(Simd.Hot)]
    public void CopyFrom(ReadOnlySpan<Complex> source)
    {
        ComplexBuffer target = Slice(0, source.Length);
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = source[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    public void CopyTo(Span<Complex> target)
    {
        ComplexBuffer source = this;
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = source[i];
        }
    }

    public Complex[] ToArray()
    {
        Complex[] array = GC.AllocateUninitializedArray<Complex>(Length);
        CopyTo(array);
        return array;
    }
}
