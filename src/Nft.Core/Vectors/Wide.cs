using System.Runtime.CompilerServices;

namespace Nft.Vectors;

/// <summary>One complex number per lane, so that a kernel reads like its formula.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct Wide<T>(T re, T im)
    where T : unmanaged, ISimd<T>
{
    public readonly T Re = re;
    public readonly T Im = im;

    [MethodImpl(Simd.Inline)]
    public static Wide<T> All(Complex value) => new(T.All(value.Real), T.All(value.Imaginary));

    [MethodImpl(Simd.Inline)]
    public static Wide<T> operator +(Wide<T> x, Wide<T> y) => new(x.Re + y.Re, x.Im + y.Im);

    [MethodImpl(Simd.Inline)]
    public static Wide<T> operator -(Wide<T> x, Wide<T> y) => new(x.Re - y.Re, x.Im - y.Im);

    [MethodImpl(Simd.Inline)]
    public static Wide<T> operator *(Wide<T> x, T y) => new(x.Re * y, x.Im * y);

    [MethodImpl(Simd.Inline)]
    public static Wide<T> operator *(Wide<T> x, Wide<T> y) =>
        new(T.SubtractProduct(x.Re * y.Re, x.Im, y.Im), T.AddProduct(x.Re * y.Im, x.Im, y.Re));

    /// <summary>Reads a row of <see cref="Simd.MaxLanes"/> real parts that is followed by a row of imaginary parts.</summary>
    [MethodImpl(Simd.Inline)]
    public static unsafe Wide<T> LoadRows(double* rows) => new(T.Load(rows), T.Load(rows + Simd.MaxLanes));

    /// <summary>exp(2πi turns). Taking turns keeps the argument reduction exact.</summary>
    [MethodImpl(Simd.Inline)]
    public static Wide<T> Turn(T turns)
    {
        // Taylor series on an eighth of the circle either way, then two angle doublings.
        T x = (turns - T.Round(turns)) * T.All(Math.PI / 2), square = x * x;
        T sine = T.AddProduct(T.All(1.0 / 6227020800), square, T.All(-1.0 / 1307674368000));
        sine = T.AddProduct(T.All(-1.0 / 39916800), square, sine);
        sine = T.AddProduct(T.All(1.0 / 362880), square, sine);
        sine = T.AddProduct(T.All(-1.0 / 5040), square, sine);
        sine = T.AddProduct(T.All(1.0 / 120), square, sine);
        sine = T.AddProduct(T.All(-1.0 / 6), square, sine);
        sine = T.AddProduct(x, x * square, sine);
        T cosine = T.AddProduct(T.All(-1.0 / 87178291200), square, T.All(1.0 / 20922789888000));
        cosine = T.AddProduct(T.All(1.0 / 479001600), square, cosine);
        cosine = T.AddProduct(T.All(-1.0 / 3628800), square, cosine);
        cosine = T.AddProduct(T.All(1.0 / 40320), square, cosine);
        cosine = T.AddProduct(T.All(-1.0 / 720), square, cosine);
        cosine = T.AddProduct(T.All(1.0 / 24), square, cosine);
        cosine = T.AddProduct(T.All(-0.5), square, cosine);
        T one = T.All(1), twice = sine + sine;
        T sine2 = T.AddProduct(twice, twice, square * cosine), cosine2 = T.SubtractProduct(one, twice, sine);
        return new(T.SubtractProduct(cosine2 * cosine2, sine2, sine2), (sine2 + sine2) * cosine2);
    }

    /// <summary>exp(i radians).</summary>
    [MethodImpl(Simd.Inline)]
    public static Wide<T> Cis(T radians) => Turn(radians * T.All(1 / Math.Tau));

    /// <summary>Writes what <see cref="LoadRows"/> reads.</summary>
    [MethodImpl(Simd.Inline)]
    public unsafe void StoreRows(double* rows)
    {
        T.Store(rows, Re);
        T.Store(rows + Simd.MaxLanes, Im);
    }

    [MethodImpl(Simd.Inline)]
    public Wide<T> Conjugate() => new(Re, -Im);

    /// <summary>The squared modulus.</summary>
    [MethodImpl(Simd.Inline)]
    public T Norm() => T.AddProduct(Re * Re, Im, Im);

    /// <summary>this y*.</summary>
    [MethodImpl(Simd.Inline)]
    public Wide<T> TimesConjugate(Wide<T> y) => new(T.AddProduct(Re * y.Re, Im, y.Im), T.SubtractProduct(Im * y.Re, Re, y.Im));

    /// <summary>this + x y.</summary>
    [MethodImpl(Simd.Inline)]
    public Wide<T> Plus(Wide<T> x, Wide<T> y) => new(
        T.SubtractProduct(T.AddProduct(Re, x.Re, y.Re), x.Im, y.Im), T.AddProduct(T.AddProduct(Im, x.Re, y.Im), x.Im, y.Re));

    /// <summary>this + x y.</summary>
    [MethodImpl(Simd.Inline)]
    public Wide<T> Plus(Wide<T> x, T y) => new(T.AddProduct(Re, x.Re, y), T.AddProduct(Im, x.Im, y));

    /// <summary>this - x y.</summary>
    [MethodImpl(Simd.Inline)]
    public Wide<T> Minus(Wide<T> x, Wide<T> y) => new(
        T.AddProduct(T.SubtractProduct(Re, x.Re, y.Re), x.Im, y.Im), T.SubtractProduct(T.SubtractProduct(Im, x.Re, y.Im), x.Im, y.Re));

    /// <summary>this + x y*.</summary>
    [MethodImpl(Simd.Inline)]
    public Wide<T> PlusConjugate(Wide<T> x, Wide<T> y) => new(
        T.AddProduct(T.AddProduct(Re, x.Re, y.Re), x.Im, y.Im), T.SubtractProduct(T.AddProduct(Im, x.Im, y.Re), x.Re, y.Im));

    /// <summary>this - x y*.</summary>
    [MethodImpl(Simd.Inline)]
    public Wide<T> MinusConjugate(Wide<T> x, Wide<T> y) => new(
        T.SubtractProduct(T.SubtractProduct(Re, x.Re, y.Re), x.Im, y.Im), T.AddProduct(T.SubtractProduct(Im, x.Im, y.Re), x.Re, y.Im));

    [MethodImpl(Simd.Inline)]
    public Complex Sum() => new(T.Sum(Re), T.Sum(Im));
}
