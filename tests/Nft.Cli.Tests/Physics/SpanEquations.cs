using Nft.Pipeline.Configuration;

namespace Nft.Cli.Tests.Physics;

/// <summary>The rate equations of one span, integrated in small steps: P' = (g - α) P, and N' = (g - α) N + n_sp hν g.</summary>
internal sealed class SpanEquations
{
    private const int Steps = 12_000;
    private const double Planck = 6.62607015e-34, Boltzmann = 1.380649e-23;

    private readonly double[] powers = new double[Steps + 1];

    public SpanEquations(FiberConfig fiber, AmplifierConfig amplifier)
    {
        double step = fiber.SpanKm / Steps, photon = Planck * fiber.CarrierTHz * 1e12, factor = Math.Pow(10, amplifier.NoiseFigureDb / 10);
        double[] sections = fiber.LossProfileDbPerKm.IsEmpty ? [fiber.LossDbPerKm] : [.. fiber.LossProfileDbPerKm];
        double[] loss = [.. Enumerable.Range(0, Steps).Select(i => sections[i * sections.Length / Steps] * step * Math.Log(10) / 10)];
        double[] pump = [.. Enumerable.Range(0, Steps).Select(i => Math.Pow(10, -amplifier.PumpLossDbPerKm * (i + 0.5) * step / 10))];
        double gainPerPump = amplifier.RamanGainShare * loss.Sum() / pump.Sum(), forward = amplifier.ForwardPumpShare;

        // Phonons of 13.2 THz at 300 K.
        double emission = amplifier.Kind == AmplifierKind.Raman ? 1 / (1 - Math.Exp(-Planck * 13.2e12 / (Boltzmann * 300))) : factor / 2;
        powers[0] = 1;
        for (int i = 0; i < Steps; i++)
        {
            double gain = amplifier.Kind switch
            {
                AmplifierKind.Raman => gainPerPump * (forward * pump[i] + (1 - forward) * pump[Steps - 1 - i]),
                AmplifierKind.Distributed => loss[i],
                _ => 0,
            };
            double half = Math.Exp((gain - loss[i]) / 2);
            powers[i + 1] = powers[i] * half * half;
            Noise = (Noise * half + emission * photon * gain) * half;
            EffectiveKm += powers[i] * half * step;
        }

        double edfaGain = 1 / powers[Steps];
        Noise = edfaGain > 1.001 ? edfaGain * Noise + (edfaGain * factor - 1) * photon / 2 : Noise;
    }

    /// <summary>The noise density after the span's last amplifier, in W/Hz.</summary>
    public double Noise { get; }

    /// <summary>The integral of the relative power over the span.</summary>
    public double EffectiveKm { get; }

    /// <summary>The power relative to the launch, at a share of the span's length.</summary>
    public double Power(double share) => powers[(int)Math.Round(share * Steps)];
}
