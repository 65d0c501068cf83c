using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Peeling;

/// <summary>
/// Layer peeling through a strongly defocusing signal. Any error in |A|² - |B|² = 1 stays while the series shrink, so it grows as |a|²
/// beside them. B alone is a sound description, so A is made anew from it whenever the layers have taken off a large factor.
/// </summary>
internal static class RestartedPeeler
{
    /// <summary>The largest |a| of the layers between two restarts.</summary>
    public const double LargestGrowth = 16;

    private const int Kappa = -1, LeastLayers = 8, MaxRestarts = 48, MaxOversampling = 64;

    // A Fourier coefficient of ln|a| that is lost in rounding.
    private const double ResolvedTail = 1e-15;

    /// <summary>Fills the impulses from the whole of B, and returns the most that a restart changed the next few.</summary>
    public static double Peel(ComplexRows b, ComplexRows impulses, Workers workers)
    {
        using var scratch = Scratch.Open();
        ComplexRows series = scratch.ZeroRows(1 + b.Count, impulses.Length);
        b.CopyTo(series.Rows(1, b.Count));
        double mismatch = 0, strength = RemakeA(series);
        for (int restart = 0, layers = int.MaxValue / 2; strength > LargestGrowth && series.Length > 2 * LeastLayers && restart < MaxRestarts; restart++)
        {
            layers = RemoveSome(series, impulses, Math.Min(2 * layers, 1 << BitOperations.Log2((uint)series.Length / 2)), workers);
            series = series.Slice(layers);
            impulses = impulses.Slice(layers);
            using var temporary = Scratch.Open();
            ComplexRows before = NextImpulses(temporary, series, workers);
            strength = RemakeA(series);
            mismatch = Math.Max(mismatch, Rowwise.Distance(before, NextImpulses(temporary, series, workers)));
        }

        LayerPeeler.Peel(series[0], series.Rows(1, b.Count), Kappa, impulses, workers);
        return mismatch;
    }

    /// <summary>Peels the most layers, halving from a number, whose growth is within bounds. Returns how many those are.</summary>
    private static int RemoveSome(ComplexRows series, ComplexRows impulses, int layers, Workers workers)
    {
        for (; ; layers /= 2)
        {
            using var scratch = Scratch.Open();
            ComplexRows transfer = LayerPeeler.PeelFirst(scratch, series, Kappa, impulses.Slice(0, layers), Fft.FastLength(series.Length), workers);
            if (Elementwise.Measure(transfer[0]).Peak <= LargestGrowth || layers <= LeastLayers)
            {
                ComplexRows remainder = scratch.Rows(series.Count, transfer.Length);
                LayerPeeler.Remove(transfer, layers, Kappa, series, remainder);
                remainder.Slice(0, series.Length).CopyTo(series);
                return layers;
            }
        }
    }

    private static ComplexRows NextImpulses(Scratch scratch, ComplexRows series, Workers workers)
    {
        ComplexRows next = scratch.Rows(series.Count - 1, LeastLayers);
        LayerPeeler.Peel(series[0], series.Rows(1, next.Count), Kappa, next, workers);
        return next;
    }

    /// <summary>Makes A the outer function of 1 + |B|², on the first grid that resolves it, and returns its largest modulus.</summary>
    private static double RemakeA(ComplexRows series)
    {
        double previous = double.PositiveInfinity;
        for (int size = Fft.FastLength(2 * series.Length); ; size *= 2)
        {
            using var scratch = Scratch.Open();
            ComplexRows b = scratch.Copy(series.Rows(1, series.Count - 1), size);
            ComplexBuffer a = scratch.Buffer(size);
            Fft.Backward(b);
            Simd.Run(new LogModulus(b, a));
            double tail = OuterFunction.FromLogModulus(a, []);
            if (tail <= ResolvedTail || !(tail < 0.6 * previous) || size >= MaxOversampling * (long)series.Length)
            {
                double strength = Elementwise.Measure(a).Peak;
                Fft.Forward(a);
                Elementwise.Scale(a, 1.0 / size);
                a.Slice(0, series.Length).CopyTo(series[0]);
                return strength;
            }

            previous = tail;
        }
    }

    private readonly struct LogModulus(ComplexRows b, ComplexBuffer target) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < b.Length; i += T.Count)
            {
                target.Store(i, new Wide<T>(T.All(0.5) * T.Log(T.All(1) + b.Norm<T>(i)), default));
            }
        }
    }
}
