using Nft.Fiber;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>Sends one waveform along a config's real fiber, with its loss, its β3, and an amplifier after every whole span.</summary>
internal static class LinkPropagation
{
    /// <summary>Takes and gives s and √W. The tolerance and the estimated error are relative to the input's peak.</summary>
    public static Signal Run(Signal signal, LinkConfig config, double? kilometers, bool noise, SplitStepOptions options)
    {
        var physics = new LinkPhysics(config with { Amplifier = config.Amplifier with { Noise = noise } });
        double distance = kilometers ?? physics.LengthKm;
        ConfigRules.Refuse(
            distance < 0, $"The distance is {distance} km, but a real fiber only runs forward. Only its path-averaged, lossless model goes back.");
        double peak = signal.Samples.Max(sample => sample.Magnitude) is > 0 and var largest ? largest : 1;
        Require.Positive(options.Tolerance, "tolerance");
        var propagation = new PulsePropagation(signal, physics.Fiber, distance, options with { Tolerance = options.Tolerance * peak });
        Signal result = propagation.Run(noise ? new RandomStream(config.Seed, RandomPurpose.AmplifierNoise, 0) : null);
        return Signal.Adopt(result.Grid, [.. result.Samples], result.Diagnostics! with { EstimatedError = result.Diagnostics.EstimatedError / peak });
    }
}
