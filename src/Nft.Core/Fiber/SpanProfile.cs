using System.Collections.Immutable;
using MathNet.Numerics.Integration;

namespace Nft.Fiber;

/// <summary>
/// How signal power and noise develop along one span. An amplifier at its end restores whatever power is missing.
/// Noise densities are per polarization, in W/Hz, and referred to the launch level.
/// </summary>
/// <param name="Length">The span's length.</param>
/// <param name="Loss">The power attenuation α per unit length in each of some equally long sections.</param>
internal sealed record SpanProfile(double Length, ImmutableArray<double> Loss)
{
    private const int QuadratureNodes = 32;

    /// <summary>The natural logarithm of the distributed gain up to a position; null for a passive fiber.</summary>
    public Func<double, double>? LogGain { get; init; }

    /// <summary>n_sp hν of the distributed gain.</summary>
    public double SpontaneousEmission { get; init; }

    /// <summary>The noise of the amplifier at the end.</summary>
    public double LumpedNoise { get; init; }

    public bool HasDistributedNoise => LogGain is not null && SpontaneousEmission > 0;

    /// <summary>The natural logarithm of the attenuation up to a position.</summary>
    public double LogLoss(double position)
    {
        double section = Length / Loss.Length, sum = 0;
        for (int k = 0; k < Loss.Length; k++)
        {
            sum += Loss[k] * Math.Clamp(position - k * section, 0, section);
        }

        return sum;
    }

    /// <summary>The signal power relative to the launch power.</summary>
    public double Power(double position) => Math.Exp((LogGain?.Invoke(position) ?? 0) - LogLoss(position));

    /// <summary>The path average of <see cref="Power"/>.</summary>
    public double MeanPower() => EffectiveLength(Length) / Length;

    /// <summary>The integral of <see cref="Power"/> up to a position.</summary>
    public double EffectiveLength(double position)
    {
        double section = Length / Loss.Length;
        return Enumerable.Range(0, Loss.Length)
            .Sum(k => GaussLegendreRule.Integrate(Power, Math.Min(k * section, position), Math.Min((k + 1) * section, position), QuadratureNodes));
    }

    /// <summary>The noise that the distributed gain adds between two positions.</summary>
    public double DistributedNoise(double from, double to)
    {
        if (!HasDistributedNoise)
        {
            return 0;
        }

        int pieces = 1 + (int)(512 * (to - from) / Length);
        double piece = (to - from) / pieces, sum = 0;
        for (int k = 0; k < pieces; k++)
        {
            double start = from + k * piece;
            sum += (LogGain!(start + piece) - LogGain(start)) / Power(start + piece / 2);
        }

        return SpontaneousEmission * sum;
    }

    public double TotalNoise() => DistributedNoise(0, Length) + LumpedNoise;
}
