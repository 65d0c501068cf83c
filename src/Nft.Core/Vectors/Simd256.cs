using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Nft.Vectors;

/// <summary>Four doubles: AVX2.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct Simd256(Vector256<double> lanes) : ISimd<Simd256>
{
    private readonly Vector256<double> lanes = lanes;

    public static int Count => 4;

    public static Simd256 Indices => new(Vector256<double>.Indices);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator +(Simd256 x, Simd256 y) => new(x.lanes + y.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator -(Simd256 x, Simd256 y) => new(x.lanes - y.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator *(Simd256 x, Simd256 y) => new(x.lanes * y.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator /(Simd256 x, Simd256 y) => new(x.lanes / y.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator -(Simd256 x) => new(-x.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd256 All(double value) => new(Vector256.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(Simd.Inline)]
    public static void Store(double* target, Simd256 x) => x.lanes.Store(target);

    [MethodImpl(Simd.Inline)]
    public static Simd256 AddProduct(Simd256 sum, Simd256 x, Simd256 y) => new(Vector256.MultiplyAddEstimate(x.lanes, y.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd256 SubtractProduct(Simd256 sum, Simd256 x, Simd256 y) => new(
        Fma.IsSupported ? Fma.MultiplyAddNegated(x.lanes, y.lanes, sum.lanes) : Vector256.MultiplyAddEstimate(-x.lanes, y.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Sqrt(Simd256 x) => new(Vector256.Sqrt(x.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Abs(Simd256 x) => new(Vector256.Abs(x.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Max(Simd256 x, Simd256 y) => new(Vector256.MaxNative(x.lanes, y.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Round(Simd256 x) => new(Vector256.Round(x.lanes));

    [MethodImpl(Simd.Hot)]
    public static Simd256 Exp(Simd256 x) => new(Vector256.Exp(x.lanes));

    [MethodImpl(Simd.Hot)]
    public static Simd256 Log(Simd256 x) => new(Vector256.Log(x.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd256 IfLess(Simd256 x, Simd256 y, Simd256 then, Simd256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(x.lanes, y.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Simd256 x) => Vector256.Sum(x.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd256 Reverse(Simd256 x) => new(Vector256.Shuffle(x.lanes, Vector256.Create(3L, 2, 1, 0)));

    [MethodImpl(Simd.Inline)]
    public static Simd256 ShiftUp(Simd256 x, Simd256 below) => new(Avx.IsSupported
        ? Avx.Shuffle(Avx.Permute2x128(below.lanes, x.lanes, 0x21), x.lanes, 0b0101)
        : Vector256.Create(below.lanes[3], x.lanes[0], x.lanes[1], x.lanes[2]));

    [MethodImpl(Simd.Inline)]
    public static void Transpose(double* source, nint sourceStride, double* target, nint targetStride)
    {
        if (!Avx.IsSupported)
        {
            Simd.TransposeByElement(source, sourceStride, target, targetStride, Count);
            return;
        }

        Vector256<double> r0 = Vector256.Load(source), r1 = Vector256.Load(source + sourceStride);
        Vector256<double> r2 = Vector256.Load(source + 2 * sourceStride), r3 = Vector256.Load(source + 3 * sourceStride);
        Vector256<double> even01 = Avx.UnpackLow(r0, r1), odd01 = Avx.UnpackHigh(r0, r1);
        Vector256<double> even23 = Avx.UnpackLow(r2, r3), odd23 = Avx.UnpackHigh(r2, r3);
        Avx.Permute2x128(even01, even23, 0x20).Store(target);
        Avx.Permute2x128(odd01, odd23, 0x20).Store(target + targetStride);
        Avx.Permute2x128(even01, even23, 0x31).Store(target + 2 * targetStride);
        Avx.Permute2x128(odd01, odd23, 0x31).Store(target + 3 * targetStride);
    }
}
