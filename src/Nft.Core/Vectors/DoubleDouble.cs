using System.Runtime.CompilerServices;

namespace Nft.Vectors;

/// <summary>
/// One complex number per lane as the sum of two doubles, which gives 106 bits. The error of a sum is relative to its terms.
/// Without fused multiply-adds, products are only as good as doubles.
/// </summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct DoubleDouble<T>(Wide<T> high, Wide<T> low) : IComplexLanes<DoubleDouble<T>, T>
    where T : unmanaged, ISimd<T>
{
    public readonly Wide<T> High = high;
    public readonly Wide<T> Low = low;

    // Below this size of the argument, this many terms of exp leave under 1e-33.
    private const double SeriesRadius = 0.5;
    private const int SeriesTerms = 26;

    public Wide<T> Rounded => High;

    [MethodImpl(Simd.Hot)]
    public static DoubleDouble<T> operator +(DoubleDouble<T> x, DoubleDouble<T> y)
    {
        Sum re = new(x.High.Re, x.Low.Re + y.Low.Re), im = new(x.High.Im, x.Low.Im + y.Low.Im);
        return Join(re.Plus(y.High.Re), im.Plus(y.High.Im));
    }

    [MethodImpl(Simd.Inline)]
    public static DoubleDouble<T> operator -(DoubleDouble<T> x) => new(new(-x.High.Re, -x.High.Im), new(-x.Low.Re, -x.Low.Im));

    [MethodImpl(Simd.Inline)]
    public static DoubleDouble<T> From(Wide<T> high, Wide<T> low = default) => new(high, low);

    [MethodImpl(Simd.Hot)]
    public static DoubleDouble<T> Dot(in DoubleDouble<T> a, in DoubleDouble<T> x, in DoubleDouble<T> b, in DoubleDouble<T> y) =>
        Join(RealOfProduct(a, x).Plus(RealOfProduct(b, y)), ImaginaryOfProduct(a, x).Plus(ImaginaryOfProduct(b, y)));

    [MethodImpl(Simd.Hot)]
    public static DoubleDouble<T> Product(in DoubleDouble<T> x, in DoubleDouble<T> y) => Join(RealOfProduct(x, y), ImaginaryOfProduct(x, y));

    /// <summary>exp x, by Taylor's series and squaring. The relative error is about 1e-31 max(1, |x|).</summary>
    public static DoubleDouble<T> Exp(DoubleDouble<T> x)
    {
        double size = Simd.Largest(T.Abs(x.High.Re) + T.Abs(x.High.Im));
        int squarings = size > SeriesRadius ? Math.ILogB(size / SeriesRadius) + 1 : 0;
        x = Product(x, Real(Math.ScaleB(1, -squarings)));
        DoubleDouble<T> sum = Real(1);
        for (int n = SeriesTerms; n > 0; n--)
        {
            DoubleDouble<T> reciprocal = Real(1.0 / n, Math.FusedMultiplyAdd(-1.0 / n, n, 1) / n);
            sum = Real(1) + Product(Product(x, reciprocal), sum);
        }

        for (int i = 0; i < squarings; i++)
        {
            sum = Product(sum, sum);
        }

        return sum;
    }

    [MethodImpl(Simd.Inline)]
    public DoubleDouble<T> Conjugate() => new(High.Conjugate(), Low.Conjugate());

    private static DoubleDouble<T> Real(double high, double low = 0) => new(Wide<T>.All(high), Wide<T>.All(low));

    [MethodImpl(Simd.Inline)]
    private static Sum RealOfProduct(in DoubleDouble<T> x, in DoubleDouble<T> y) =>
        Sum.OfProduct(x.High.Re, x.Low.Re, y.High.Re, y.Low.Re).Plus(Sum.OfProduct(-x.High.Im, -x.Low.Im, y.High.Im, y.Low.Im));

    [MethodImpl(Simd.Inline)]
    private static Sum ImaginaryOfProduct(in DoubleDouble<T> x, in DoubleDouble<T> y) =>
        Sum.OfProduct(x.High.Re, x.Low.Re, y.High.Im, y.Low.Im).Plus(Sum.OfProduct(x.High.Im, x.Low.Im, y.High.Re, y.Low.Re));

    [MethodImpl(Simd.Inline)]
    private static DoubleDouble<T> Join(Sum re, Sum im)
    {
        // After a cancellation the error can be the larger part, so it is added by the full exact sum.
        (re, im) = (new Sum(re.Value, default).Plus(re.Error), new Sum(im.Value, default).Plus(im.Error));
        return new(new(re.Value, im.Value), new(re.Error, im.Error));
    }

    /// <summary>A rounded real sum, and all that its roundings left out.</summary>
    [method: MethodImpl(Simd.Inline)]
    private readonly struct Sum(T value, T error)
    {
        public readonly T Value = value;
        public readonly T Error = error;

        [MethodImpl(Simd.Inline)]
        public static Sum OfProduct(T x, T xLow, T y, T yLow)
        {
            T product = x * y;
            return new(product, T.AddProduct(T.AddProduct(T.AddProduct(-product, x, y), x, yLow), xLow, y));
        }

        /// <summary>Knuth's exact sum of two doubles.</summary>
        [MethodImpl(Simd.Inline)]
        public Sum Plus(T term)
        {
            T sum = Value + term, share = sum - Value;
            return new(sum, Error + ((Value - (sum - share)) + (term - share)));
        }

        [MethodImpl(Simd.Inline)]
        public Sum Plus(Sum other) => new Sum(Value, Error + other.Error).Plus(other.Value);
    }
}
