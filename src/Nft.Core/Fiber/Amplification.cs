namespace Nft.Fiber;

/// <summary>The ways to make up a span's loss. Photon energies hν are in J; 0 gives an amplifier without noise.</summary>
internal static class Amplification
{
    public const double Planck = 6.62607015e-34;

    /// <summary>1 / (1 - exp(-hΔν/kT)) for the 13.2 THz Raman shift of silica at 300 K.</summary>
    private const double RamanEmissionFactor = 1.138;

    /// <summary>An amplifier at the span's end, which adds (GF - 1) hν/2.</summary>
    public static SpanProfile WithEdfa(this SpanProfile span, double noiseFactor, double photonEnergy) =>
        span with { LumpedNoise = Math.Max(0, noiseFactor / span.Power(span.Length) - 1) * photonEnergy / 2 };

    /// <summary>Gain that cancels the loss everywhere, with n_sp = F/2.</summary>
    public static SpanProfile WithIdealGain(this SpanProfile span, double noiseFactor, double photonEnergy) =>
        span with { LogGain = span.LogLoss, SpontaneousEmission = noiseFactor / 2 * photonEnergy };

    /// <summary>Gain in proportion to undepleted pumps that enter at either end.</summary>
    /// <param name="span">The passive span.</param>
    /// <param name="pumpLoss">The pumps' attenuation per unit length.</param>
    /// <param name="forwardShare">The share of the gain in dB that the pump traveling with the signal gives.</param>
    /// <param name="gainShare">The share of the span's loss in dB that both pumps make up.</param>
    /// <param name="photonEnergy">hν.</param>
    public static SpanProfile WithRaman(this SpanProfile span, double pumpLoss, double forwardShare, double gainShare, double photonEnergy)
    {
        double total = gainShare * span.LogLoss(span.Length), whole = 1 - Math.Exp(-pumpLoss * span.Length);
        return span with
        {
            LogGain = z => total * (forwardShare * Absorbed(z) + (1 - forwardShare) * (1 - Absorbed(span.Length - z))),
            SpontaneousEmission = RamanEmissionFactor * photonEnergy,
        };

        double Absorbed(double depth) => (1 - Math.Exp(-pumpLoss * depth)) / whole;
    }
}
