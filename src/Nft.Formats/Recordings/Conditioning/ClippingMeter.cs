using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Pipeline.Recordings.Conditioning;

/// <summary>Finds clipping, in flat memory, by its sign: far more values at a channel's highest or lowest level than at the next.</summary>
internal sealed class ClippingMeter
{
    /// <summary>A smooth peak, quantized, puts up to 2.4 times as many values into its top level as into the next.</summary>
    private const int PileUp = 4;

    /// <summary>Fewer values than this may be equal by chance.</summary>
    private const int FewestClipped = 10;

    /// <summary>Below this share, the distortion of a noise-like signal is under about -40 dB.</summary>
    private const double HarmlessShare = 1e-3;

    private Channel inPhase = new(), quadrature = new();
    private long count;

    /// <summary>The share of the values that are clipped, in the channel that has more of them.</summary>
    public double Share => count == 0 ? 0 : (double)Math.Max(inPhase.Clipped(count), quadrature.Clipped(count)) / count;

    /// <summary>Null if the clipping, if any, does no harm.</summary>
    public string? Warning => Share < HarmlessShare ? null : FormattableString.Invariant(
        $"The recording is clipped: {100 * Share:0.0#}% of a channel's values are at the end of its range. Widen the range, or attenuate the signal.");

    /// <summary>Reads a recording's channels as its file has them. Of two polarizations it gives the one that is clipped more.</summary>
    public static ClippingMeter Of(Recording recording, CancellationToken cancellation)
    {
        if (recording.Y is not null)
        {
            return recording.Modes.Select(mode => Of(mode, cancellation)).MaxBy(mode => mode.Share)!;
        }

        var meter = new ClippingMeter();
        foreach (ReadOnlyMemory<Complex> block in recording.Raw.Blocks().TakeWhile(_ => !cancellation.IsCancellationRequested))
        {
            meter.Add(block.Span);
        }

        return meter;
    }

    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<Complex> samples)
    {
        var (first, second) = (inPhase, quadrature);
        foreach (Complex sample in samples)
        {
            first.Add(sample.Real);
            second.Add(sample.Imaginary);
        }

        (inPhase, quadrature, count) = (first, second, count + samples.Length);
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
