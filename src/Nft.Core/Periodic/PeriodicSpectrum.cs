using System.Collections.Immutable;

namespace Nft;

/// <summary>What a point of the main spectrum stands for.</summary>
public enum MainPointKind
{
    /// <summary>The end of a spine, at an open gap. Its multiplicity is 1.</summary>
    Simple,

    /// <summary>A closed gap: the monodromy matrix is ±I. Off the real axis it is an instability that is not excited.</summary>
    Closed,

    /// <summary>A multiple point at which the monodromy matrix is a Jordan block.</summary>
    Breather,
}

/// <summary>The immutable nonlinear Fourier spectrum of a periodic signal, in normalized units.</summary>
public sealed partial record PeriodicSpectrum
{
    internal PeriodicSpectrum(double period, Nonlinearity nonlinearity) => (Period, Nonlinearity) = (period, nonlinearity);

    /// <summary>The period L.</summary>
    public double Period { get; }

    /// <summary>The sign κ of the nonlinearity.</summary>
    public Nonlinearity Nonlinearity { get; }

    /// <summary>θ in q(t + L) = q(t) exp(iθ), in radians.</summary>
    public double PhaseShift { get; internal init; }

    /// <summary>The time of the first sample, at which the monodromy matrix M starts.</summary>
    public double StartTime { get; internal init; }

    /// <summary>
    /// The λ at which the discriminant is ±1, in both half-planes and each once, by real and then imaginary part. Beyond the first and the
    /// last lie only closed gaps on the real axis.
    /// </summary>
    public ImmutableArray<Complex> Main { get; internal init; } = [];

    /// <summary>The multiplicity of each point of <see cref="Main"/>.</summary>
    public ImmutableArray<int> Multiplicities { get; internal init; } = [];

    /// <summary>The kind of each point of <see cref="Main"/>.</summary>
    public ImmutableArray<MainPointKind> Kinds { get; internal init; } = [];

    /// <summary>The zeros of M12 over the range of <see cref="Main"/>. They depend on <see cref="StartTime"/>.</summary>
    public ImmutableArray<Complex> Auxiliary { get; internal init; } = [];

    /// <summary>Points at which the discriminant is real and between -1 and 1, if <see cref="PeriodicOptions.PointsPerSpine"/> asked for any.</summary>
    public ImmutableArray<Complex> Spines { get; internal init; } = [];

    /// <summary>The λ of <see cref="Discriminant"/>.</summary>
    public ImmutableArray<Complex> DiscriminantAt { get; internal init; } = [];

    /// <summary>Δ = tr M / 2 at each λ of <see cref="DiscriminantAt"/>. Where it exceeds 1, its error counts relative to its modulus.</summary>
    public ImmutableArray<Complex> Discriminant { get; internal init; } = [];

    /// <summary>How accurate the forward transform was; null for a spectrum given by the caller.</summary>
    public Diagnostics? Diagnostics { get; internal init; }
}
