using Nft.Fiber;
using Nft.Fourier;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using Nft.Vectors;
using static System.FormattableString;

namespace Nft.Pipeline.Captures;

/// <summary>Whole periods of a pattern, ready for a waveform generator.</summary>
/// <param name="Field">Each polarization, in s and √W, unless it has been scaled.</param>
/// <param name="PreambleFrames">How many frames' time the preamble takes.</param>
/// <param name="Bandwidth">The signal's two-sided band in Hz.</param>
/// <param name="Warnings">Reasons to doubt it.</param>
internal sealed record GeneratorSignal(Signal[] Field, int PreambleFrames, double Bandwidth, IReadOnlyList<string> Warnings)
{
    /// <summary>A pattern may be stretched by this share to fit a granularity. Real clocks differ by as much, and the receiver follows both.</summary>
    private const double MostStretch = 100e-6;

    public Grid Times => Field[0].Grid;

    /// <summary>The mean power of all polarizations together, in W unless it has been scaled.</summary>
    public double Power => Field.Sum(signal => signal.Samples.Average(sample => sample.Norm()));

    /// <summary>How many periods of the pattern the signal holds.</summary>
    public int Periods { get; private init; } = 1;

    /// <summary>By what share the periods are longer than the link's.</summary>
    public double Stretch { get; private init; }

    public static GeneratorSignal Create(LinkPlan plan, PayloadBits? payload)
    {
        var (config, layout) = (plan.Design.Config, plan.Design.Layout);
        var pattern = new Pattern(plan, new Payload(plan.Scheme, config, payload, plan.Run.Cancellation));
        var (field, inaccurate) = pattern.Launch();
        List<string> warnings = [.. plan.Design.Warnings(), .. LinkWarnings.OfModem(plan)];
        if (inaccurate > 0)
        {
            warnings.Add($"In {inaccurate} of {config.Frames} frames the inverse transform's error may show. "
                + "This is usual near the highest power that a scheme reaches.");
        }

        double power = LinkPhysics.ToDbm(field.Energy() / pattern.Samples), wanted = LinkPhysics.ToDbm(plan.Design.Physics.LaunchPower);
        if (Math.Abs(power - wanted) > 0.3)
        {
            warnings.Add(Invariant($"These bits give the pattern {power:0.0} dBm, where random ones give {wanted:0.0}. Launch it at {power:0.0} dBm."));
        }

        if (payload?.Count < pattern.Payload.Capacity)
        {
            warnings.Add($"The payload's {payload.Count} bits are repeated to fill the {pattern.Payload.Capacity} of {config.Frames} frames.");
        }

        return new(FieldTransforms.Adopt(Grid.FromStep(0, layout.TimeStep, pattern.Samples), field), pattern.PreambleFrames, layout.Bandwidth, warnings);
    }

    /// <summary>
    /// At a sample rate in Hz, with a multiple of <paramref name="granularity"/> samples. Padding would leave a seam in the loop, so
    /// the signal is stretched a little, and holds as few periods as keep that stretch small.
    /// </summary>
    public GeneratorSignal Resample(double rate, int granularity = 1)
    {
        int length = Times.Count, periods = 1;
        double perPeriod = length * Times.Step * rate;
        double Count() => Math.Round(periods * perPeriod / granularity) * granularity;
        while (granularity > 1 && Math.Abs(Count() / (periods * perPeriod) - 1) > MostStretch && periods * perPeriod <= Limits.Samples && rate >= Bandwidth)
        {
            periods++;
        }

        double count = Count();
        ConfigRules.Refuse(
            !(rate >= Bandwidth),
            $"A sample rate of {rate:G4} Hz cannot hold the signal's {Advice.AtLeast(Bandwidth / 1e9, 2)} GHz. Give a higher one in Hz, such as 64e9.");
        ConfigRules.Refuse(
            Math.Max(count, periods * perPeriod) > Limits.Samples,
            $"At {rate:G4} Hz the pattern has more than {Limits.Samples} samples. Lower the sample rate, the granularity or frames.");
        Signal[] field = FieldTransforms.Adopt(Grid.FromStep(0, 1 / rate, (int)count), Field.Select(signal => Repeat(signal, periods, (int)count)));
        return this with { Field = field, Periods = periods, Stretch = count / (periods * perPeriod) - 1 };
    }

    /// <summary>Scaled so that the largest value of any I or Q is <paramref name="fullScale"/>.</summary>
    public GeneratorSignal Scale(double fullScale)
    {
        Require.Positive(fullScale, "full scale");
        double peak = Field.Max(signal => signal.Samples.Max(sample => Math.Max(Math.Abs(sample.Real), Math.Abs(sample.Imaginary))));
        return this with { Field = FieldTransforms.Adopt(Times, Field.Select(signal => signal.Samples.Select(sample => sample / peak * fullScale).ToArray())) };
    }

    /// <summary>Some periods of a signal in a number of samples.</summary>
    private static Complex[] Repeat(Signal period, int periods, int count)
    {
        using var scratch = Scratch.Open();
        int length = period.Samples.Length, reach = (Math.Min(length, count / periods) - 1) / 2;
        ComplexBuffer field = scratch.Copy(period.Samples.AsSpan()), kept = scratch.Buffer(2 * reach + 1), resampled = scratch.Buffer(count);
        Fft.Forward(field);
        Excerpt.Center(field, kept);
        ChirpZ.Transform(kept, 0, (double)periods / count, resampled);
        Elementwise.Modulate(resampled, 1.0 / length, -(double)reach * periods / count, 0, resampled);
        return resampled.ToArray();
    }
}
