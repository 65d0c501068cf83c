using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>A transfer function tabulated at the bins of an FFT. It is immutable, so threads may share it.</summary>
internal sealed unsafe class FrequencyResponse
{
    private readonly double[] storage;
    private readonly ComplexBuffer values;

    /// <summary>Tabulates a function of the frequency f of exp(2πi f t), in the inverse of the unit of <paramref name="timeStep"/>.</summary>
    public FrequencyResponse(int length, double timeStep, Func<double, Complex> response)
    {
        int padded = Simd.Pad(length) + Simd.MaxLanes;
        storage = GC.AllocateArray<double>(2 * padded + Simd.MaxLanes, pinned: true);
        var start = (double*)(((nint)Unsafe.AsPointer(ref storage[0]) + 63) & ~63);
        values = new ComplexBuffer(start, start + padded, length);
        for (int bin = 0; bin < length; bin++)
        {
            values[bin] = response(Fft.SignedBin(bin, length) / (length * timeStep));
        }
    }

    public int Length => values.Length;

    public void Multiply(ComplexBuffer spectrum)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(spectrum.Length, Length);
        Elementwise.Multiply(spectrum, values, spectrum);
        GC.KeepAlive(storage);
    }

    /// <summary>Filters one period of a periodic signal in place.</summary>
    public void Filter(ComplexBuffer samples)
    {
        Fft.Forward(samples);
        Multiply(samples);
        Fft.Inverse(samples);
    }
}
