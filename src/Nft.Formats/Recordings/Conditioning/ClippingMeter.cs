using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Pipeline.Recordings.Conditioning;

/// <summary>Finds clipping, in flat memory, by its sign: far more values at a channel's highest or lowest level than at the next.</summary>
/// <param name="polarizations">How many take turns in the samples that it is given.</param>
internal sealed class ClippingMeter(int polarizations)
{
    /// <summary>A smooth peak, quantized, puts up to 2.4 times as many values into its top level as into the next.</summary>
    private const int PileUp = 4;

    /// <summary>Fewer values than this may be equal by chance.</summary>
    private const int FewestClipped = 10;

    /// <summary>Below this share, the distortion of a noise-like signal is under about -40 dB.</summary>
    private const double HarmlessShare = 1e-3;

    /// <summary>I and Q of each polarization.</summary>
    private readonly Channel[] channels = [.. Enumerable.Repeat(new Channel(), 2 * polarizations)];
    private long count;

    /// <summary>The share of the values that are clipped, in the channel that has most of them.</summary>
    public double Share => count / polarizations is > 0 and var each ? (double)channels.Max(channel => channel.Clipped(each)) / each : 0;

    /// <summary>Null if the clipping, if any, does no harm.</summary>
    public string? Warning => Share < HarmlessShare ? null : FormattableString.Invariant(
        $"The recording is clipped: {100 * Share:0.0#}% of a channel's values are at the end of its range. Widen the range, or attenuate the signal.");

    /// <summary>Reads a recording's channels as its file has them.</summary>
    public static ClippingMeter Of(Recording recording, CancellationToken cancellation)
    {
        var meter = new ClippingMeter(recording.Polarizations);
        foreach (ReadOnlyMemory<Complex> block in recording.Each(mode => mode.Raw).Rows().TakeWhile(_ => !cancellation.IsCancellationRequested))
        {
            meter.Add(block.Span);
        }

        return meter;
    }

    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<Complex> samples)
    {
        int stride = polarizations;
        for (int start = 0; start < stride; start++)
        {
            int place = 2 * (int)((count + start) % stride);
            var (first, second) = (channels[place], channels[place + 1]);
            for (int i = start; i < samples.Length; i += stride)
            {
                first.Add(samples[i].Real);
                second.Add(samples[i].Imaginary);
            }

            (channels[place], channels[place + 1]) = (first, second);
        }

        count += samples.Length;
    }

    private struct Channel()
    {
        private Extreme highest = new(), lowest = new();
        private double sum, squares;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double value)
        {
            highest.Add(value);
            lowest.Add(-value);
            sum += value;
            squares += value * value;
        }

        // The floor under a train of pulses piles up too, but lies within a standard deviation of the mean. A constant has no range.
        public readonly long Clipped(long count)
        {
            double mean = sum / count, margin = 0.9 * Math.Sqrt(Math.Max(squares / count - mean * mean, 0));
            return highest.PileBeyond(mean + margin) + lowest.PileBeyond(margin - mean);
        }
    }

    /// <summary>The two highest levels so far, and how often each has come.</summary>
    private struct Extreme()
    {
        private double top = double.NegativeInfinity, next = double.NegativeInfinity;
        private long atTop, atNext;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double value)
        {
            if (value < next)
            {
                return;
            }

            if (value > top)
            {
                (next, atNext, top, atTop) = (top, atTop, value, 1);
            }
            else if (value == top)
            {
                atTop++;
            }
            else
            {
                (next, atNext) = (value, value == next ? atNext + 1 : 1);
            }
        }

        public readonly long PileBeyond(double level) => top > level && atNext > 0 && atTop >= Math.Max(FewestClipped, PileUp * atNext) ? atTop : 0;
    }
}
