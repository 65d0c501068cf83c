using Nft.Pipeline.Files;
using Nft.Vectors;
using static System.FormattableString;

namespace Nft.Pipeline.Recordings.Conditioning;

/// <summary>Turns the channels of a measurement into the field. Each step is a recording that streams from the one before.</summary>
internal static class Conditioner
{
    /// <summary>The share of the way from a carrier to DC, or to half the sample rate, in which the envelope's filter falls.</summary>
    private const double EdgeShare = 1.0 / 32;

    public static Recording Apply(Recording recording, ReadOptions options)
    {
        // Most files need none of this, and a short run then compiles none.
        bool isField = options.Polar is null && !PolarChannels.IsInDoubt(recording.Source!);
        isField &= recording.Y is null || !PolarChannels.IsInDoubt(recording.Y.Source!);
        return isField && options is { Carrier: null, MeanPowerDbm: null, Scale: null, Bandwidth: null } ? recording : Condition(recording, options);
    }

    /// <summary>The q of q exp(2πi f t), or of its real part. For one real channel, q holds all frequencies of the carrier's sign.</summary>
    public static Recording RemoveCarrier(Recording recording, double carrier)
    {
        double cycles = carrier * recording.Time.Step, clearance = Math.Min(Math.Abs(cycles), 0.5 - Math.Abs(cycles));
        if (recording.IsReal ? clearance * recording.Count < 1 : clearance < 0)
        {
            throw new InvalidInputException(Invariant(
                $"{recording.Source?.File}: a carrier of {carrier:G6} must lie well between 0 and half the sample rate, {recording.SampleRate / 2:G6}. ")
                + "Give --carrier in Hz, or in cycles per unit of normalized time.");
        }

        string step = Invariant($"{(recording.IsReal ? "the envelope around" : "shifted down by")} {carrier:G9}");
        if (recording.IsReal)
        {
            // The filter stops DC, but not its step at the recording's ends. The other half of the spectrum has half of the amplitude.
            double dc = Mean(recording, sample => sample.Real);
            recording = Map(recording, null, (sample, _) => sample - dc);
            double edge = Math.Max(EdgeShare * clearance, BandFilter.NarrowestEdge);
            Complex[] taps = BandFilter.Taps(Math.Sign(cycles) * 0.25, 0.5 - 2 * edge, edge, recording.Count);
            recording = Convolution.Apply(recording, null, [.. taps.Select(tap => 2 * tap)]);
        }

        double firstTurns = Math.IEEERemainder(carrier * recording.Time.First, 1);
        Recording shifted = Map(recording, step, (sample, index) => sample * Elementwise.Turn(-firstTurns - cycles * index));
        return shifted with { IsReal = false, Source = shifted.Source! with { Carrier = carrier } };
    }

    /// <summary>Changes each sample, given its index.</summary>
    public static Recording Map(Recording recording, string? step, Func<Complex, long, Complex> change)
    {
        return recording.Then(step, Blocks);

        IEnumerable<ReadOnlyMemory<Complex>> Blocks()
        {
            Complex[] changed = [];
            long index = 0;
            foreach (ReadOnlyMemory<Complex> block in recording.Blocks())
            {
                changed = changed.Length < block.Length ? new Complex[block.Length] : changed;
                ReadOnlySpan<Complex> samples = block.Span;
                for (int i = 0; i < samples.Length; i++, index++)
                {
                    changed[i] = change(samples[i], index);
                    if (!Complex.IsFinite(changed[i]))
                    {
                        throw new InvalidInputException($"{recording.Source?.File}: sample {index} is too large for a number. Check its unit and the scale.");
                    }
                }

                yield return changed.AsMemory(0, block.Length);
            }
        }
    }

    private static Recording Condition(Recording recording, ReadOptions options)
    {
        recording = recording.Each(mode => PolarChannels.ToField(mode, options));
        recording = options.Carrier is { } carrier ? recording.Each(mode => RemoveCarrier(mode, carrier)) : recording;
        recording = options.MeanPowerDbm is { } dbm ? ScaleToPower(recording, dbm) : recording;
        recording = options.Scale is { } scale ? Scale(recording, scale, Invariant($"scaled by {scale:G7}")) : recording;
        return options.Bandwidth is { } bandwidth ? recording.Each(mode => KeepBand(mode, bandwidth)) : recording;
    }

    private static Recording Scale(Recording recording, double scale, string step) => recording.Each(mode =>
    {
        Recording scaled = Map(mode, step, (sample, _) => sample * scale);
        return scaled with { Source = scaled.Source! with { Scale = scale } };
    });

    private static double Mean(Recording recording, Func<Complex, double> value)
    {
        double sum = 0;
        foreach (ReadOnlyMemory<Complex> block in recording.Blocks())
        {
            foreach (Complex sample in block.Span)
            {
                sum += value(sample);
            }
        }

        return sum / recording.Count;
    }

    private static Recording ScaleToPower(Recording recording, double dbm)
    {
        double scale = Math.Sqrt(1e-3 * Math.Pow(10, dbm / 10) / recording.Modes.Sum(mode => Mean(mode, Elementwise.Norm)));
        return double.IsNormal(scale)
            ? Scale(recording, scale, Invariant($"scaled by {scale:G7} to a mean of {dbm:G4} dBm"))
            : throw new InvalidInputException($"{recording.Source!.File} holds only zeros, or values out of all range. Check that the right columns are read.");
    }

    private static Recording KeepBand(Recording recording, double bandwidth)
    {
        // The response falls within an eighth of the band on each side, or within the room that the sample rate leaves.
        double band = bandwidth * recording.Time.Step, edge = Math.Min(band / 8, (1 - band) / 2);
        string step = Invariant($"filtered to a band of {bandwidth:G6}");
        if (band * recording.Count < 2 || band / 8 < BandFilter.NarrowestEdge)
        {
            throw new InvalidInputException(Invariant(
                $"{recording.Source!.File}: --bandwidth is {bandwidth:G4}, which leaves next to nothing at a sample rate of {recording.SampleRate:G4}. ")
                + "Give it in Hz, or in cycles per unit of normalized time.");
        }

        return edge < BandFilter.NarrowestEdge
            ? recording.Noting([Invariant($"A band of {bandwidth:G4} is all that {InputFile.Excerpt(recording.Source!.File)} holds, so nothing was filtered.")])
            : Convolution.Apply(recording, step, BandFilter.Taps(0, band, edge, recording.Count));
    }
}
