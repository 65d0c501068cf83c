using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;
using Nft.Vectors;

namespace Nft.Pipeline.Pulses;

/// <summary>One frame, in samples of the recording: its time origin, its first sample, and the one after its last.</summary>
internal readonly record struct Cut(double Center, long Start, long End);

/// <summary>Says where the frames of a pulse train lie, in order and in flat memory.</summary>
internal static class PulseCutter
{
    /// <summary>A frame that the recording's end shortens by more than this share is left out.</summary>
    private const double Overhang = 0.1;

    /// <summary>A pulse lasts while it is above this share of the threshold, so that noise on its slopes does not split it.</summary>
    private const double Release = 0.25;

    /// <summary>The pulses of this many periods are centered.</summary>
    private const int CenteredPeriods = 16;

    /// <summary>The power of every sample, in all polarizations together.</summary>
    public static IEnumerable<double> Powers(Recording recording, CancellationToken cancellation)
    {
        foreach (ReadOnlyMemory<Complex> block in recording.Rows())
        {
            cancellation.ThrowIfCancellationRequested();
            for (int i = 0; i < block.Length; i += recording.Polarizations)
            {
                yield return block.Span[i].Norm() + (recording.Y is null ? 0 : block.Span[i + 1].Norm());
            }
        }
    }

    public static IEnumerable<Cut> ByPeriod(Recording recording, double period, PulseOptions options, CancellationToken cancellation)
    {
        double step = recording.Time.Step, stride = period / step, width = (options.Window ?? period) / step;
        ConfigRules.Refuse(
            stride < 4 || width < 4 || width * (1 - Overhang) > recording.Count,
            $"The recording has {recording.Count} samples {step:G4} apart, which do not suit these frames. Give --period and --window in its unit of time.");
        double center = (options.Center - recording.Time.First) / step ?? Centroid();
        center -= Math.Floor(center / stride) * stride;
        for (long frame = 0; center + frame * stride < recording.Count; frame++)
        {
            double middle = center + frame * stride;
            if (Math.Min(middle + 0.5, recording.Count - 0.5 - middle) >= (0.5 - Overhang) * width)
            {
                yield return Around(middle, width, 0, recording.Count);
            }
        }

        double Centroid()
        {
            long index = 0, end = (long)(Math.Clamp(Math.Floor(recording.Count / stride), 1, CenteredPeriods) * stride);
            Complex sum = 0;
            foreach (double power in Powers(recording, cancellation).TakeWhile(_ => index < end))
            {
                sum += power * Elementwise.Turn(index++ / stride);
            }

            return sum.Phase / Math.Tau * stride;
        }
    }

    /// <summary>A frame around each pulse that rises above a power. It ends halfway to its neighbors at the latest.</summary>
    public static IEnumerable<Cut> ByThreshold(Recording recording, double level, PulseOptions options, CancellationToken cancellation)
    {
        double? width = options.Window / recording.Time.Step;
        ConfigRules.Refuse(
            width < 4,
            $"--window is {options.Window:G4}, less than 4 of the recording's steps of {recording.Time.Step:G4}. Give it in the same unit.");
        long from = 0;
        Cut? waiting = null;

        // The last entry stands for the recording's end.
        foreach (Cut next in Pulses(recording, level, width / 2, cancellation).Append(new Cut(0, long.MaxValue / 2, 0)))
        {
            if (waiting is { } pulse)
            {
                long to = Math.Min((pulse.End + next.Start) / 2, recording.Count);
                if (pulse.Start > 0 && pulse.End < recording.Count)
                {
                    yield return Around(pulse.Center, width ?? Math.Max(9 * (pulse.End - pulse.Start), 16), from, to);
                }

                from = to;
            }

            waiting = next;
        }
    }

    private static Cut Around(double center, double width, long from, long to) =>
        new(center, (long)Math.Max(Math.Ceiling(center - width / 2), from), (long)Math.Min(Math.Ceiling(center + width / 2), to));

    /// <summary>Each pulse's extent and center of energy. It is over once it has been quiet for <paramref name="pause"/>, or else for its own length.</summary>
    private static IEnumerable<Cut> Pulses(Recording recording, double level, double? pause, CancellationToken cancellation)
    {
        long index = 0, start = 0, end = 0;
        double energy = 0, moment = 0;
        bool triggered = false;
        foreach (double power in Powers(recording, cancellation))
        {
            if (power > Release * level)
            {
                start = energy == 0 ? index : start;
                (end, energy, moment, triggered) = (index + 1, energy + power, moment + power * (index - start), triggered || power >= level);
            }
            else if (energy > 0 && (!triggered || index - end >= (pause ?? end - start)))
            {
                if (triggered)
                {
                    yield return new Cut(start + moment / energy, start, end);
                }

                (energy, moment, triggered) = (0, 0, false);
            }

            index++;
        }

        if (triggered)
        {
            yield return new Cut(start + moment / energy, start, end);
        }
    }
}
