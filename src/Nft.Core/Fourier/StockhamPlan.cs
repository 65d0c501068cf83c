using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Fourier;

/// <summary>
/// A self-sorting FFT for lengths 64 · 2^a 3^b 5^c. A first pass of radix 8 transposes its output, after which
/// every pass works on whole vectors with one twiddle factor for all lanes. A transform too long for the cache is split into
/// eight shorter ones instead, which crosses memory twice and not once a pass.
/// </summary>
internal sealed unsafe class StockhamPlan
{
    public const int Granule = 64;

    // The data and the work buffer of this many points fit a 1 MB cache.
    private const int LongestInCache = 20480;

    private static readonly ConcurrentDictionary<int, StockhamPlan> Plans = new();

    private readonly int length;
    private readonly int[] radices;
    private readonly double[] storage;
    private readonly double* twiddles;

    private StockhamPlan(int length, int[] radices)
    {
        (this.length, this.radices) = (length, radices);
        storage = GC.AllocateUninitializedArray<double>(2 * length + 2 * Simd.MaxLanes, pinned: true);
        twiddles = (double*)(((nint)Unsafe.AsPointer(ref storage[0]) + 63) & ~63);
        FillTwiddles();
    }

    /// <summary>The cached plan, or null for a length of another form.</summary>
    public static StockhamPlan? For(int length)
    {
        if (Plans.TryGetValue(length, out StockhamPlan? plan) || length == 0 || length % Granule != 0)
        {
            return plan;
        }

        var radices = new List<int>();
        int rest = length / 8;
        foreach (int radix in (ReadOnlySpan<int>)[5, 3, 4, 2])
        {
            for (; rest % radix == 0; rest /= radix)
            {
                radices.Add(radix);
            }
        }

        return rest == 1 ? Plans.GetOrAdd(length, new StockhamPlan(length, [.. radices])) : null;
    }

    public void Transform(ComplexBuffer x)
    {
        using var scratch = Scratch.Open();
        if (length > LongestInCache && length % (8 * Granule) == 0)
        {
            // The gap keeps the rows out of each other's cache sets.
            Simd.Run(new Split(this, x, scratch.Buffer(length + 8 * 3 * Simd.MaxLanes)));
        }
        else
        {
            Simd.Run(new Passes(this, x, scratch.Buffer(length)));
        }

        GC.KeepAlive(storage);
    }

    [MethodImpl(Simd.Hot)]
    private void FillTwiddles()
    {
        using var scratch = Scratch.Open();
        ComplexBuffer roots = scratch.Buffer(length);
        for (int k = 0; k <= length / 8; k++)
        {
            // One octant at full accuracy; the rest by symmetry.
            var (sine, cosine) = Math.SinCos(Math.Tau * k / length);
            roots[k] = new(cosine, -sine);
            roots[length / 4 - k] = new(sine, -cosine);
        }

        for (int k = length / 4 + 1; k < length; k++)
        {
            roots[k] = new(roots.Im[k - length / 4], -roots.Re[k - length / 4]);
        }

        double* next = twiddles;
        for (int p = 0; p < length / 8; p += Simd.MaxLanes)
        {
            for (int k = 1; k < 8; k++, next += 2 * Simd.MaxLanes)
            {
                for (int lane = 0; lane < Simd.MaxLanes; lane++)
                {
                    next[lane] = roots.Re[(p + lane) * k];
                    next[Simd.MaxLanes + lane] = roots.Im[(p + lane) * k];
                }
            }
        }

        int stride = 8;
        foreach (int radix in radices)
        {
            for (int p = 0; p < length / stride / radix; p++)
            {
                for (int k = 1; k < radix; k++)
                {
                    *next++ = roots.Re[p * k * stride];
                    *next++ = roots.Im[p * k * stride];
                }
            }

            stride *= radix;
        }
    }

    private readonly struct Split(StockhamPlan plan, ComplexBuffer data, ComplexBuffer rows) : IKernel
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            int rowLength = plan.length / 8, rowStride = rows.Length / 8;
            Butterflies<T>.SplitIntoRows(data, rows, plan.twiddles);
            for (int row = 0; row < 8; row++)
            {
                Fft.Forward(rows.Slice(row * rowStride, rowLength));
            }

            Butterflies<T>.Interleave(rows.Re, rowStride, data.Re, rowLength);
            Butterflies<T>.Interleave(rows.Im, rowStride, data.Im, rowLength);
        }
    }

    private readonly struct Passes(StockhamPlan plan, ComplexBuffer data, ComplexBuffer work) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            Butterflies<T>.FirstPass(data, work, plan.twiddles);
            double* factors = plan.twiddles + 14 * (nint)(plan.length / 8);
            ComplexBuffer source = work, target = data;
            int stride = 8;
            foreach (int radix in plan.radices)
            {
                // The last pass writes where it reads, so it can always land in the caller's buffer.
                int groups = plan.length / stride / radix;
                target = groups == 1 ? data : target;
                switch (radix)
                {
                    case 2: Butterflies<T>.LastRadix2(source, target, stride); break;
                    case 3: Butterflies<T>.Radix3(source, target, groups, stride, factors); break;
                    case 4: Butterflies<T>.Radix4(source, target, groups, stride, factors); break;
                    default: Butterflies<T>.Radix5(source, target, groups, stride, factors); break;
                }

                factors += 2 * (radix - 1) * groups;
                stride *= radix;
                (source, target) = (target, source);
            }
        }
    }
}
