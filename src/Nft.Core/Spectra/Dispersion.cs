using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft;

/// <summary>What the fiber does to b.</summary>
internal static unsafe class Dispersion
{
    /// <summary>b *= exp(4iξ²Z). Both buffers must be padded to whole vectors.</summary>
    public static void Apply(ComplexRows b, double* xi, double distance) => Simd.Run(new Chirp(b, xi, 4 * distance));

    private readonly struct Chirp(ComplexRows b, double* xi, double curvature) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < b.Length; i += T.Count)
            {
                T x = T.Load(xi + i);
                Wide<T> turn = Wide<T>.Cis(T.All(curvature) * x * x);
                for (int row = 0; row < b.Count; row++)
                {
                    b[row].Store(i, b[row].Load<T>(i) * turn);
                }
            }
        }
    }
}
