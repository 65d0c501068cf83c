using Nft.Fourier;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using Nft.Vectors;
using static System.FormattableString;

namespace Nft.Pipeline.Captures;

/// <summary>One period of a pattern, ready for a waveform generator.</summary>
/// <param name="Signal">In s and √W, unless it has been scaled.</param>
/// <param name="PreambleFrames">How many frames' time the preamble takes.</param>
/// <param name="Bandwidth">The signal's two-sided band in Hz.</param>
/// <param name="Warnings">Reasons to doubt it.</param>
internal sealed record GeneratorSignal(Signal Signal, int PreambleFrames, double Bandwidth, IReadOnlyList<string> Warnings)
{
    public static GeneratorSignal Create(LinkPlan plan, PayloadBits? payload)
    {
        var (config, layout, bitsPerFrame) = (plan.Design.Config, plan.Design.Layout, plan.Scheme.BitsPerFrame);
        var pattern = new Pattern(plan, new Payload(plan.Scheme, config.Seed, config.Frames, payload));
        var (field, inaccurate) = pattern.Launch();
        List<string> warnings = [.. plan.Design.Warnings(), .. LinkWarnings.OfModem(plan)];
        if (inaccurate > 0)
        {
            warnings.Add($"In {inaccurate} of {config.Frames} frames the inverse transform's error may show. "
                + "This is usual near the highest power that a scheme reaches.");
        }

        double power = LinkPhysics.ToDbm(field.Average(sample => sample.Norm())), wanted = LinkPhysics.ToDbm(plan.Design.Physics.LaunchPower);
        if (Math.Abs(power - wanted) > 0.3)
        {
            warnings.Add(Invariant($"These bits give the pattern {power:0.0} dBm, where random ones give {wanted:0.0}. Launch it at {power:0.0} dBm."));
        }

        if (payload?.Count < (long)config.Frames * bitsPerFrame)
        {
            warnings.Add($"The payload's {payload.Count} bits are repeated to fill {config.Frames} frames of {bitsPerFrame} bits.");
        }

        return new(Signal.Adopt(Grid.FromStep(0, layout.TimeStep, field.Length), field), pattern.PreambleFrames, layout.Bandwidth, warnings);
    }

    /// <summary>At another sample rate in Hz. The period is stretched by up to half a sample, to a whole number of them.</summary>
    public GeneratorSignal Resample(double rate)
    {
        int length = Signal.Samples.Length;
        double count = Math.Round(length * Signal.Grid.Step * rate);
        ConfigRules.Refuse(
            !(rate >= Bandwidth),
            $"A sample rate of {rate:G4} Hz cannot hold the signal's {Advice.AtLeast(Bandwidth / 1e9, 2)} GHz. Give a higher one in Hz, such as 64e9.");
        ConfigRules.Refuse(count > Limits.Samples, $"At {rate:G4} Hz the pattern has more than {Limits.Samples} samples. Lower the sample rate or frames.");
        using var scratch = Scratch.Open();
        int reach = (Math.Min(length, (int)count) - 1) / 2;
        ComplexBuffer field = scratch.Copy(Signal.Samples.AsSpan()), kept = scratch.Buffer(2 * reach + 1), resampled = scratch.Buffer((int)count);
        Fft.Forward(field);
        Excerpt.Center(field, kept);
        ChirpZ.Transform(kept, 0, 1 / count, resampled);
        Elementwise.Modulate(resampled, 1.0 / length, -reach / count, 0, resampled);
        return this with { Signal = Signal.Adopt(Grid.FromStep(0, 1 / rate, (int)count), resampled.ToArray()) };
    }

    /// <summary>Scaled so that the largest value of I or Q is <paramref name="fullScale"/>.</summary>
    public GeneratorSignal Scale(double fullScale)
    {
        Require.Positive(fullScale, "full scale");
        double peak = Signal.Samples.Max(sample => Math.Max(Math.Abs(sample.Real), Math.Abs(sample.Imaginary)));
        return this with { Signal = Signal.Adopt(Signal.Grid, [.. Signal.Samples.Select(sample => sample / peak * fullScale)]) };
    }
}
