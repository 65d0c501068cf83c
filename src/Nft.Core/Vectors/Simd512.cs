using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Nft.Vectors;

/// <summary>Eight doubles: AVX-512.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct Simd512(Vector512<double> lanes) : ISimd<Simd512>
{
    private readonly Vector512<double> lanes = lanes;

    public static int Count => 8;

    public static Simd512 Indices => new(Vector512<double>.Indices);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator +(Simd512 x, Simd512 y) => new(x.lanes + y.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator -(Simd512 x, Simd512 y) => new(x.lanes - y.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator *(Simd512 x, Simd512 y) => new(x.lanes * y.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator /(Simd512 x, Simd512 y) => new(x.lanes / y.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator -(Simd512 x) => new(-x.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd512 All(double value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(Simd.Inline)]
    public static void Store(double* target, Simd512 x) => x.lanes.Store(target);

    [MethodImpl(Simd.Inline)]
    public static Simd512 AddProduct(Simd512 sum, Simd512 x, Simd512 y) => new(Vector512.MultiplyAddEstimate(x.lanes, y.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd512 SubtractProduct(Simd512 sum, Simd512 x, Simd512 y) => new(
        Avx512F.IsSupported
            ? Avx512F.FusedMultiplyAddNegated(x.lanes, y.lanes, sum.lanes)
            : Vector512.MultiplyAddEstimate(-x.lanes, y.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Sqrt(Simd512 x) => new(Vector512.Sqrt(x.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Abs(Simd512 x) => new(Vector512.Abs(x.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Max(Simd512 x, Simd512 y) => new(Vector512.MaxNative(x.lanes, y.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Round(Simd512 x) => new(Vector512.Round(x.lanes));

    [MethodImpl(Simd.Hot)]
    public static Simd512 Exp(Simd512 x) => new(Vector512.Exp(x.lanes));

    [MethodImpl(Simd.Hot)]
    public static Simd512 Log(Simd512 x) => new(Vector512.Log(x.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd512 IfLess(Simd512 x, Simd512 y, Simd512 then, Simd512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(x.lanes, y.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Simd512 x) => Vector512.Sum(x.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd512 Reverse(Simd512 x) => new(Vector512.Shuffle(x.lanes, Vector512.Create(7L, 6, 5, 4, 3, 2, 1, 0)));

    [MethodImpl(Simd.Inline)]
    public static Simd512 ShiftUp(Simd512 x, Simd512 below) => new(Avx512F.IsSupported
        ? Avx512F.AlignRight64(x.lanes.AsInt64(), below.lanes.AsInt64(), 7).AsDouble()
        : Vector512.Shuffle(x.lanes, Vector512.Create(0L, 0, 1, 2, 3, 4, 5, 6)).WithElement(0, below.lanes[7]));

    [MethodImpl(Simd.Inline)]
    public static void Transpose(double* source, nint sourceStride, double* target, nint targetStride)
    {
        if (!Avx512F.IsSupported)
        {
            Simd.TransposeByElement(source, sourceStride, target, targetStride, Count);
            return;
        }

        var (e0, o0) = Interleave(source, sourceStride);
        var (e1, o1) = Interleave(source + 2 * sourceStride, sourceStride);
        var (e2, o2) = Interleave(source + 4 * sourceStride, sourceStride);
        var (e3, o3) = Interleave(source + 6 * sourceStride, sourceStride);
        TransposePairs(e0, e1, e2, e3, target, 2 * targetStride);
        TransposePairs(o0, o1, o2, o3, target + targetStride, 2 * targetStride);
    }

    [MethodImpl(Simd.Inline)]
    private static (Vector512<double> Even, Vector512<double> Odd) Interleave(double* rows, nint stride)
    {
        Vector512<double> first = Vector512.Load(rows), second = Vector512.Load(rows + stride);
        return (Avx512F.UnpackLow(first, second), Avx512F.UnpackHigh(first, second));
    }

    [MethodImpl(Simd.Inline)]
    private static void TransposePairs(Vector512<double> r0, Vector512<double> r1, Vector512<double> r2,
        Vector512<double> r3, double* target, nint stride)
    {
        Vector512<double> low01 = Avx512F.Shuffle4x128(r0, r1, 0x44), high01 = Avx512F.Shuffle4x128(r0, r1, 0xEE);
        Vector512<double> low23 = Avx512F.Shuffle4x128(r2, r3, 0x44), high23 = Avx512F.Shuffle4x128(r2, r3, 0xEE);
        Avx512F.Shuffle4x128(low01, low23, 0x88).Store(target);
        Avx512F.Shuffle4x128(low01, low23, 0xDD).Store(target + stride);
        Avx512F.Shuffle4x128(high01, high23, 0x88).Store(target + 2 * stride);
        Avx512F.Shuffle4x128(high01, high23, 0xDD).Store(target + 3 * stride);
    }
}
