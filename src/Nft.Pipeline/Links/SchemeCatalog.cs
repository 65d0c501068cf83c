using Nft.Modem;
using Nft.Modem.Schemes;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>Builds the scheme that a config names.</summary>
internal static class SchemeCatalog
{
    /// <summary>Checks that the scheme suits the link, and returns what builds it for a context.</summary>
    public static Func<SchemeContext, IScheme> Choose(LinkConfig config, LinkPhysics physics, FrameLayout layout)
    {
        ModemConfig modem = config.Modem;
        double timeScale = physics.Normalization.TimeScaleSeconds;
        var constellation = Constellation.Parse(modem.Constellation);
        var comb = new CarrierComb(
            modem.Carriers, Math.PI * modem.CarrierSpacingGHz * 1e9 * timeScale, modem.CarrierShape, modem.RollOff, modem.Scheme == SchemeKind.Ofdm);
        if (modem.Scheme == SchemeKind.Ofdm)
        {
            ConfigRules.Refuse(layout.BurstDelay != 0, $"modem.burstDelayNs does not apply to ofdm. Set it to null.");
            return context => new OfdmScheme(context, comb, constellation);
        }

        throw new InvalidInputException("Only modem.scheme ofdm is available.");
    }
}
