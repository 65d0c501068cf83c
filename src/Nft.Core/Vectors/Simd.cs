using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Nft.Vectors;

/// <summary>A loop written once for every vector width. Mark <c>Run</c> with <see cref="Simd.Hot"/>.</summary>
internal interface IKernel
{
    void Run<T>()
        where T : unmanaged, ISimd<T>;
}

/// <summary>Picks the vector width and runs kernels at it.</summary>
internal static unsafe class Simd
{
    /// <summary>Lanes of the widest vector. Buffers are padded to this, so layouts do not depend on the width.</summary>
    public const int MaxLanes = 8;

    /// <summary>Doubles in a row of real parts followed by a row of imaginary parts.</summary>
    public const int ComplexRow = 2 * MaxLanes;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Compiles a kernel fully on its first call: a short run never reaches the optimizing tier otherwise.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    [ThreadStatic]
    private static int forcedBits;

    /// <summary>The vector width in use on this thread, in bits.</summary>
    public static int Bits => forcedBits != 0 ? forcedBits : Avx512F.IsSupported ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    public static void Run<TKernel>(TKernel kernel)
        where TKernel : IKernel, allows ref struct
    {
        switch (Bits)
        {
            case 512: kernel.Run<Simd512>(); break;
            case 256: kernel.Run<Simd256>(); break;
            default: kernel.Run<Simd128>(); break;
        }
    }

    /// <summary>Runs <paramref name="work"/> on this thread at a given width, emulated if the processor lacks it.</summary>
    public static TResult AtWidth<TResult>(int bits, Func<TResult> work)
    {
        int previous = forcedBits;
        forcedBits = bits;
        try
        {
            return work();
        }
        finally
        {
            forcedBits = previous;
        }
    }

    /// <summary>Rounds a length up to whole vectors.</summary>
    [MethodImpl(Inline)]
    public static int Pad(int length) => (length + MaxLanes - 1) & -MaxLanes;

    /// <summary>The largest lane.</summary>
    [MethodImpl(Inline)]
    public static double Largest<T>(T x)
        where T : unmanaged, ISimd<T>
    {
        double* lanes = (double*)&x;
        double largest = lanes[0];
        for (int lane = 1; lane < T.Count; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        return largest;
    }

    public static void TransposeByElement(double* source, nint sourceStride, double* target, nint targetStride, int size)
    {
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
            {
                target[column * targetStride + row] = source[row * sourceStride + column];
            }
        }
    }
}
