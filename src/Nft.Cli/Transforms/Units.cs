using Nft.Pipeline.Configuration;
using Nft.Pipeline.Spectra;

namespace Nft.Cli.Transforms;

/// <summary>Ties a spectrum, which is always normalized, to the physical units of a config.</summary>
internal static class Units
{
    /// <summary>The input decides how many polarizations there are, and with two the Kerr effect is 8/9 as strong.</summary>
    public static Normalization? Of(LinkConfig? config, int polarizations) => config is null ? null : OfFiber(config, polarizations);

    public static Signal[] ToNormalized(Normalization? units, Signal[] field) => units is null ? field : Array.ConvertAll(field, units.ToNormalized);

    public static PhysicalScales? Scales(Normalization? units) => units is null ? null : new(units.TimeScaleSeconds, units.PowerScaleWatts);

    /// <summary>Reads a spectrum, periodic or not, and refuses one that was normalized for another fiber than the config's.</summary>
    public static object Read(string path, LinkConfig? config, out Normalization? units, out PhysicalScales? scales)
    {
        object spectrum = SpectrumFile.ReadEither(path, out scales);
        var (polarizations, nonlinearity) = spectrum is Spectrum pulse
            ? (pulse.Polarizations, pulse.Nonlinearity)
            : (1, ((PeriodicSpectrum)spectrum).Nonlinearity);
        units = Of(config, polarizations);
        scales = units is null ? scales : Agreed(path, nonlinearity, units, scales);
        return spectrum;
    }

    // A method of its own, so that a run without a config loads none of its types.
    private static Normalization OfFiber(LinkConfig config, int polarizations) => config.WithPolarizations(polarizations).ToNormalization();

    private static PhysicalScales? Agreed(string path, Nonlinearity nonlinearity, Normalization units, PhysicalScales? scales)
    {
        if (units.Nonlinearity != nonlinearity)
        {
            throw new InvalidInputException(
                $"{path} has kappa {(int)nonlinearity}, but the sign of the config's dispersion means {(int)units.Nonlinearity}. "
                + "Use the config that it was made with.");
        }

        if (scales is not null
            && Math.Abs(scales.TimeSeconds / units.TimeScaleSeconds - 1) + Math.Abs(scales.PowerWatts / units.PowerScaleWatts - 1) > 1e-9)
        {
            throw new InvalidInputException(FormattableString.Invariant(
                $"{path} was normalized to {scales.TimeSeconds:G6} s and {scales.PowerWatts:G6} W, ") + FormattableString.Invariant(
                $"but the config has {units.TimeScaleSeconds:G6} s and {units.PowerScaleWatts:G6} W. Use the config that it was made with."));
        }

        return Scales(units);
    }
}
