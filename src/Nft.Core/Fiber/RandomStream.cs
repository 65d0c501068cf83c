using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>What random numbers are drawn for. The values enter the streams, so they must never change.</summary>
internal enum RandomPurpose
{
    Data = 1,
    AmplifierNoise = 2,
    NoiseLoading = 3,
    TransmitterLaser = 4,
    ReceiverLaser = 5,
    Calibration = 6,
    Preamble = 7,
    Code = 8,
    Interleaver = 9,
    Scrambler = 10,
    CodedData = 11,
    Birefringence = 12,
    Rotation = 13,
}

/// <summary>SplitMix64 numbers that depend only on a seed, a purpose and a frame or block, and so not on threads or order.</summary>
internal sealed class RandomStream(long seed, RandomPurpose purpose, long index)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong state = Mix(Mix(Mix((ulong)seed + Increment) + (ulong)purpose) + (ulong)index);

    [MethodImpl(Simd.Inline)]
    public ulong Next() => Mix(state += Increment);

    /// <summary>A whole number from 0 to <paramref name="count"/> - 1.</summary>
    public int Below(int count) => (int)Math.BigMul(Next(), (ulong)count, out _);

    /// <summary>The numbers from 0 to <paramref name="count"/> - 1 in a random order.</summary>
    public int[] Permutation(int count)
    {
        var order = new int[count];
        for (int i = 0; i < count; i++)
        {
            int other = Below(i + 1);
            order[i] = order[other];
            order[other] = i;
        }

        return order;
    }

    /// <summary>Random bits, one to a byte.</summary>
    public byte[] Bits(int count)
    {
        var bits = new byte[count];
        ulong word = 0;
        for (int i = 0; i < count; i++)
        {
            word = i % 64 == 0 ? Next() : word >> 1;
            bits[i] = (byte)(word & 1);
        }

        return bits;
    }

    /// <summary>A normal deviate of unit variance.</summary>
    public double Gaussian() => Math.Sqrt(-2 * Math.Log(Uniform())) * Math.Cos(Math.Tau * Uniform());

    /// <summary>Adds circular Gaussian noise with a mean squared modulus of <paramref name="variance"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddNoise(ComplexBuffer target, double variance)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer noise = scratch.Buffer(target.Length);
        for (int i = 0; i < noise.Length; i++)
        {
            noise[i] = new(Uniform(), Uniform());
        }

        Simd.Run(new BoxMuller(noise));
        Elementwise.Combine(target, 1, noise, Math.Sqrt(variance), target);
    }

    [MethodImpl(Simd.Inline)]
    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    /// <summary>In (0, 1], so that its logarithm is finite.</summary>
    [MethodImpl(Simd.Inline)]
    private double Uniform() => ((long)(Next() >> 11) + 1) * (1.0 / (1L << 53));

    private readonly struct BoxMuller(ComplexBuffer uniforms) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            ComplexBuffer x = uniforms;
            for (int i = 0; i < x.Length; i += T.Count)
            {
                Wide<T> pair = x.Load<T>(i);
                x.Store(i, Wide<T>.Turn(pair.Im) * T.Sqrt(T.Abs(T.Log(pair.Re))));
            }
        }
    }
}
