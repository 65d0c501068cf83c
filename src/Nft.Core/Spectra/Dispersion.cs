using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft;

/// <summary>What the fiber does to b.</summary>
internal static unsafe class Dispersion
{
    /// <summary>b *= exp(4iξ²Z). Both buffers must be padded to whole vectors.</summary>
    public static void Apply(ComplexBuffer b, double* xi, double distance) => Simd.Run(new Chirp(b, xi, 4 * distance));

    private readonly struct Chirp(ComplexBuffer b, double* xi, double curvature) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < b.Length; i += T.Count)
            {
                T x = T.Load(xi + i);
                b.Store(i, b.Load<T>(i) * Wide<T>.Cis(T.All(curvature) * x * x));
            }
        }
    }
}
