using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Nft.Vectors;

/// <summary>Two doubles: Arm AdvSimd or SSE2.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct Simd128(Vector128<double> lanes) : ISimd<Simd128>
{
    private readonly Vector128<double> lanes = lanes;

    public static int Count => 2;

    public static Simd128 Indices => new(Vector128<double>.Indices);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator +(Simd128 x, Simd128 y) => new(x.lanes + y.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator -(Simd128 x, Simd128 y) => new(x.lanes - y.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator *(Simd128 x, Simd128 y) => new(x.lanes * y.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator /(Simd128 x, Simd128 y) => new(x.lanes / y.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator -(Simd128 x) => new(-x.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd128 All(double value) => new(Vector128.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(Simd.Inline)]
    public static void Store(double* target, Simd128 x) => x.lanes.Store(target);

    [MethodImpl(Simd.Inline)]
    public static Simd128 AddProduct(Simd128 sum, Simd128 x, Simd128 y) => new(Vector128.MultiplyAddEstimate(x.lanes, y.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd128 SubtractProduct(Simd128 sum, Simd128 x, Simd128 y) => new(
        Fma.IsSupported ? Fma.MultiplyAddNegated(x.lanes, y.lanes, sum.lanes) : Vector128.MultiplyAddEstimate(-x.lanes, y.lanes, sum.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Sqrt(Simd128 x) => new(Vector128.Sqrt(x.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Abs(Simd128 x) => new(Vector128.Abs(x.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Max(Simd128 x, Simd128 y) => new(Vector128.MaxNative(x.lanes, y.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Round(Simd128 x) => new(Vector128.Round(x.lanes));

    [MethodImpl(Simd.Hot)]
    public static Simd128 Exp(Simd128 x) => new(Vector128.Exp(x.lanes));

    [MethodImpl(Simd.Hot)]
    public static Simd128 Log(Simd128 x) => new(Vector128.Log(x.lanes));

    [MethodImpl(Simd.Inline)]
    public static Simd128 IfLess(Simd128 x, Simd128 y, Simd128 then, Simd128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(x.lanes, y.lanes), then.lanes, otherwise.lanes));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Simd128 x) => Vector128.Sum(x.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd128 Reverse(Simd128 x) => new(Vector128.Shuffle(x.lanes, Vector128.Create(1L, 0)));

    [MethodImpl(Simd.Inline)]
    public static Simd128 ShiftUp(Simd128 x, Simd128 below) => new(Vector128.Create(below.lanes[1], x.lanes[0]));

    [MethodImpl(Simd.Inline)]
    public static void Transpose(double* source, nint sourceStride, double* target, nint targetStride)
    {
        Vector128.Create(source[0], source[sourceStride]).Store(target);
        Vector128.Create(source[1], source[sourceStride + 1]).Store(target + targetStride);
    }
}
