using Nft.Fiber;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>Sends one waveform along a config's real fiber, with its loss, its β3, and an amplifier after every whole span.</summary>
internal static class LinkPropagation
{
    /// <summary>Takes and gives each polarization in s and √W. The tolerance and the estimated error are relative to the input's peak.</summary>
    public static Signal[] Run(Signal[] signal, LinkConfig config, double? kilometers, bool noise, SplitStepOptions options)
    {
        var physics = new LinkPhysics(config.WithPolarizations(signal.Length) with { Amplifier = config.Amplifier with { Noise = noise } });
        double distance = kilometers ?? physics.LengthKm;
        ConfigRules.Refuse(
            distance < 0, $"The distance is {distance} km, but a real fiber only runs forward. Only its path-averaged, lossless model goes back.");
        double peak = signal.Peak() is > 0 and var largest ? largest : 1;
        Require.Positive(options.Tolerance, "tolerance");
        var propagation = new PulsePropagation(signal, physics.RealFiber, distance, options with { Tolerance = options.Tolerance * peak });
        Signal[] result = propagation.Run(noise ? new RandomStream(config.Seed, RandomPurpose.AmplifierNoise, 0) : null);
        Diagnostics absolute = result[0].Diagnostics!, relative = absolute with { EstimatedError = absolute.EstimatedError / peak };
        return [.. result.Select(component => Signal.Adopt(component.Grid, [.. component.Samples], relative))];
    }
}
