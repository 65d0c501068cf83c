using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// A solution of the system of two polarizations in each lane: its first component, and one for each polarization. In memory it is six
/// rows a stride apart, real and imaginary by turns.
/// </summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct Triple<T>(Wide<T> u, Wide<T> x, Wide<T> y)
    where T : unmanaged, ISimd<T>
{
    public readonly Wide<T> U = u;
    public readonly Wide<T> X = x;
    public readonly Wide<T> Y = y;

    [MethodImpl(Simd.Inline)]
    public static Triple<T> operator *(Triple<T> v, Wide<T> factor) => new(v.U * factor, v.X * factor, v.Y * factor);

    /// <summary>One component.</summary>
    [MethodImpl(Simd.Inline)]
    public static Wide<T> LoadOne(double* rows, nint stride) => new(T.Load(rows), T.Load(rows + stride));

    [MethodImpl(Simd.Inline)]
    public static Triple<T> Load(double* rows, nint stride = Simd.MaxLanes) =>
        new(LoadOne(rows, stride), LoadOne(rows + 2 * stride, stride), LoadOne(rows + 4 * stride, stride));

    [MethodImpl(Simd.Inline)]
    public void Store(double* rows, nint stride = Simd.MaxLanes)
    {
        T.Store(rows, U.Re);
        T.Store(rows + stride, U.Im);
        T.Store(rows + 2 * stride, X.Re);
        T.Store(rows + 3 * stride, X.Im);
        T.Store(rows + 4 * stride, Y.Re);
        T.Store(rows + 5 * stride, Y.Im);
    }

    [MethodImpl(Simd.Inline)]
    public Triple<T> Conjugate() => new(U.Conjugate(), X.Conjugate(), Y.Conjugate());

    /// <summary>this + v factor.</summary>
    [MethodImpl(Simd.Inline)]
    public Triple<T> Plus(Triple<T> v, Wide<T> factor) => new(U.Plus(v.U, factor), X.Plus(v.X, factor), Y.Plus(v.Y, factor));

    /// <summary>this - v* factor.</summary>
    [MethodImpl(Simd.Inline)]
    public Triple<T> MinusConjugate(Triple<T> v, Wide<T> factor) =>
        new(U.MinusConjugate(factor, v.U), X.MinusConjugate(factor, v.X), Y.MinusConjugate(factor, v.Y));

    /// <summary>this · v, with no conjugate.</summary>
    [MethodImpl(Simd.Inline)]
    public Wide<T> Dot(Triple<T> v) => (U * v.U).Plus(X, v.X).Plus(Y, v.Y);

    /// <summary>this · v*.</summary>
    [MethodImpl(Simd.Inline)]
    public Wide<T> DotConjugate(Triple<T> v) => U.TimesConjugate(v.U).PlusConjugate(X, v.X).PlusConjugate(Y, v.Y);

    /// <summary>this × v, with no conjugate.</summary>
    [MethodImpl(Simd.Inline)]
    public Triple<T> Cross(Triple<T> v) => new((X * v.Y).Minus(Y, v.X), (Y * v.U).Minus(U, v.Y), (U * v.X).Minus(X, v.U));

    /// <summary>The squared length.</summary>
    [MethodImpl(Simd.Inline)]
    public T Norm() => U.Norm() + X.Norm() + Y.Norm();
}
