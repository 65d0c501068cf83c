using System.Runtime.CompilerServices;

namespace Nft.Vectors;

/// <summary>One complex number per lane, in some precision, so that a kernel is written once for all.</summary>
internal interface IComplexLanes<TSelf, T>
    where TSelf : unmanaged, IComplexLanes<TSelf, T>
    where T : unmanaged, ISimd<T>
{
    /// <summary>The nearest doubles.</summary>
    Wide<T> Rounded { get; }

    static abstract TSelf operator +(TSelf x, TSelf y);

    static abstract TSelf operator -(TSelf x);

    /// <summary>The sum of a number and what its rounding left out.</summary>
    static abstract TSelf From(Wide<T> high, Wide<T> low = default);

    /// <summary>a x + b y.</summary>
    static abstract TSelf Dot(in TSelf a, in TSelf x, in TSelf b, in TSelf y);

    static abstract TSelf Product(in TSelf x, in TSelf y);

    TSelf Conjugate();
}

/// <summary>What follows from the operations of any precision.</summary>
internal static class ComplexLanes
{
    /// <summary>A quotient with a real divisor, by one Newton step on the rounded reciprocal.</summary>
    [MethodImpl(Simd.Hot)]
    public static TNumber Over<T, TNumber>(Wide<T> dividend, in TNumber divisor)
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
    {
        TNumber guess = TNumber.From(new(T.All(1) / divisor.Rounded.Re, default));
        TNumber reciprocal = TNumber.Product(guess, TNumber.From(Wide<T>.All(2)) + -TNumber.Product(divisor, guess));
        return TNumber.Product(reciprocal, TNumber.From(dividend));
    }
}

/// <summary>Double precision.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct PlainLanes<T>(Wide<T> value) : IComplexLanes<PlainLanes<T>, T>
    where T : unmanaged, ISimd<T>
{
    public Wide<T> Rounded { get; } = value;

    [MethodImpl(Simd.Inline)]
    public static PlainLanes<T> operator +(PlainLanes<T> x, PlainLanes<T> y) => new(x.Rounded + y.Rounded);

    [MethodImpl(Simd.Inline)]
    public static PlainLanes<T> operator -(PlainLanes<T> x) => new(new(-x.Rounded.Re, -x.Rounded.Im));

    [MethodImpl(Simd.Inline)]
    public static PlainLanes<T> From(Wide<T> high, Wide<T> low = default) => new(high);

    [MethodImpl(Simd.Inline)]
    public static PlainLanes<T> Dot(in PlainLanes<T> a, in PlainLanes<T> x, in PlainLanes<T> b, in PlainLanes<T> y) =>
        new((a.Rounded * x.Rounded).Plus(b.Rounded, y.Rounded));

    [MethodImpl(Simd.Inline)]
    public static PlainLanes<T> Product(in PlainLanes<T> x, in PlainLanes<T> y) => new(x.Rounded * y.Rounded);

    [MethodImpl(Simd.Inline)]
    public PlainLanes<T> Conjugate() => new(Rounded.Conjugate());
}
