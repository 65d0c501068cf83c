namespace Nft;

/// <summary>
/// The change of units that turns A_z = -i (β2/2) A_tt + iγ|A|² A into i q_Z + q_tt + 2κ|q|² q = 0:
/// t = time / Ts, q = A / √P0 with P0 = |β2| / (γ Ts²), Z = -β2 z / (2 Ts²) and κ = -sign β2.
/// The field is never conjugated, so Z runs backward in a fiber with normal dispersion.
/// </summary>
public sealed record Normalization
{
    private readonly double distancePerKm;

    /// <summary>Creates the normalization of a fiber.</summary>
    /// <param name="beta2Ps2PerKm">β2 in ps²/km; not 0.</param>
    /// <param name="gammaPerWKm">γ in 1/(W km). For an amplified link give its <see cref="PathAverage"/>.</param>
    /// <param name="timeScalePs">Ts in ps.</param>
    /// <exception cref="InvalidInputException">β2 is 0, or γ or Ts is not above 0.</exception>
    public Normalization(double beta2Ps2PerKm, double gammaPerWKm, double timeScalePs)
    {
        Require.Positive(Math.Abs(beta2Ps2PerKm), "magnitude of β2");
        Require.Positive(gammaPerWKm, "nonlinear coefficient γ");
        Require.Positive(timeScalePs, "time scale");
        TimeScaleSeconds = timeScalePs * 1e-12;
        PowerScaleWatts = Math.Abs(beta2Ps2PerKm) / (gammaPerWKm * timeScalePs * timeScalePs);
        Nonlinearity = beta2Ps2PerKm < 0 ? Nonlinearity.Focusing : Nonlinearity.Defocusing;
        distancePerKm = -beta2Ps2PerKm / (2 * timeScalePs * timeScalePs);
    }

    /// <summary>Ts in s. A carrier at ξ lies at the frequency -ξ / (π Ts).</summary>
    public double TimeScaleSeconds { get; }

    /// <summary>P0 in W.</summary>
    public double PowerScaleWatts { get; }

    /// <summary>κ.</summary>
    public Nonlinearity Nonlinearity { get; }

    /// <summary>γ (G - 1) / (G ln G): the γ of the lossless fiber that stands in for spans whose loss G an amplifier makes up.</summary>
    /// <param name="gammaPerWKm">The fiber's own γ in 1/(W km).</param>
    /// <param name="spanLossDb">The loss of one span in dB.</param>
    public static double PathAverage(double gammaPerWKm, double spanLossDb)
    {
        double logGain = spanLossDb * Math.Log(10) / 10;
        return gammaPerWKm * (Math.Abs(logGain) < 1e-6 ? 1 - logGain / 2 : (1 - Math.Exp(-logGain)) / logGain);
    }

    /// <summary>The normalized distance Z of a length in km. It is negative where β2 is positive.</summary>
    public double ToNormalizedDistance(double kilometers) => kilometers * distancePerKm;

    /// <summary>Converts a waveform in s and √W to normalized units.</summary>
    public Signal ToNormalized(Signal physical) => Rescale(physical, 1 / TimeScaleSeconds, 1 / Math.Sqrt(PowerScaleWatts));

    /// <summary>Converts times in s to normalized units.</summary>
    public Grid ToNormalized(Grid physical) => Rescale(physical, 1 / TimeScaleSeconds);

    /// <summary>Converts a normalized signal to s and √W. Its diagnostics stay in normalized units.</summary>
    public Signal ToPhysical(Signal normalized) => Rescale(normalized, TimeScaleSeconds, Math.Sqrt(PowerScaleWatts));

    private static Grid Rescale(Grid grid, double time)
    {
        ArgumentNullException.ThrowIfNull(grid);
        return new Grid(grid.First * time, grid.Last * time, grid.Count);
    }

    private static Signal Rescale(Signal signal, double time, double amplitude)
    {
        ArgumentNullException.ThrowIfNull(signal);
        return Signal.Adopt(Rescale(signal.Grid, time), [.. signal.Samples.Select(sample => sample * amplitude)], signal.Diagnostics);
    }
}
