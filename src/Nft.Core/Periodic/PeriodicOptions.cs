namespace Nft;

/// <summary>Options of the periodic forward transform. It has no <see cref="TransformMethod.Spps"/> form.</summary>
public sealed record PeriodicOptions : TransformOptions
{
    /// <summary>The sign κ of the nonlinearity.</summary>
    public Nonlinearity Nonlinearity { get; init; } = Nonlinearity.Focusing;

    /// <summary>θ in q(t + L) = q(t) exp(iθ), in radians.</summary>
    public double PhaseShift { get; init; }

    /// <summary>Whether to find <see cref="PeriodicSpectrum.Cuts"/>, which evolution and the inverse need. They cost far more than the points.</summary>
    public bool Phases { get; init; } = true;

    /// <summary>How many points to give on each spine, between its two ends. 0 leaves the spines out.</summary>
    public int PointsPerSpine { get; init; }

    /// <summary>The λ at which to give the discriminant, in normalized units. Null leaves it out.</summary>
    public IReadOnlyList<Complex>? DiscriminantAt { get; init; }
}
