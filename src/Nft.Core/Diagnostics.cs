using System.Collections.Immutable;

namespace Nft;

/// <summary>How a result was computed and how far it can be trusted.</summary>
public sealed record Diagnostics
{
    internal Diagnostics(string method, double estimatedError) => (Method, EstimatedError) = (method, estimatedError);

    /// <summary>The method that ran: <c>spps</c>, <c>fast</c> or <c>split-step</c>.</summary>
    public string Method { get; internal init; }

    /// <summary>
    /// The estimated largest error of any value in the result, in normalized units. It is absolute, except that norming constants
    /// and residues, which span hundreds of decades, count relative to their modulus.
    /// </summary>
    public double EstimatedError { get; internal init; }

    /// <summary>The time that the computation took, in seconds.</summary>
    public double Seconds { get; internal init; }

    /// <summary>How the signal's energy divides between radiation and solitons; null where no transform ran.</summary>
    public EnergySplit? Energy { get; internal init; }

    /// <summary>Why the result may miss its tolerance or mislead. Empty for a result that meets it.</summary>
    public ImmutableArray<Warning> Warnings { get; internal init; } = [];
}

/// <summary>The terms of ∫|q|² dt = 4 Σ Im λk - (κ/π) ∫ ln|a|² dξ, in normalized units.</summary>
/// <param name="Total">∫|q|² dt.</param>
/// <param name="Continuous">The energy of the radiation. A forward transform of the continuous part alone sums it over its values of ξ.</param>
/// <param name="Discrete">The energy of the solitons. A forward transform of the continuous part alone gives all that is left of the total.</param>
public sealed record EnergySplit(double Total, double Continuous, double Discrete);

/// <summary>A reason to doubt a result.</summary>
/// <param name="Cause">The kind of trouble, for programs.</param>
/// <param name="Message">The trouble and its remedy, for people.</param>
public sealed record Warning(WarningCause Cause, string Message);

/// <summary>The kinds of <see cref="Warning"/>. Later releases may add more.</summary>
public enum WarningCause
{
    /// <summary>The estimated error is above the tolerance.</summary>
    ToleranceNotReached,

    /// <summary>The samples, in time or in ξ, are too far apart to fix what lies between them.</summary>
    Undersampled,

    /// <summary>The signal or spectrum has not died out at the end of its window.</summary>
    Truncated,

    /// <summary>a has a zero on the real axis, or closer to it than can be resolved.</summary>
    RealAxisZero,

    /// <summary>The eigenvalues found disagree with an independent count.</summary>
    EigenvalueCountUnsettled,

    /// <summary>Eigenvalues coincide; the value is listed once for each multiplicity, or in a periodic spectrum once with it.</summary>
    MultipleEigenvalue,

    /// <summary>A value is too large or too small for double precision.</summary>
    OutOfRange,

    /// <summary>Eigenvalues lie so close together, or are so many, that adding their solitons costs more digits than there are.</summary>
    ClusteredEigenvalues,

    /// <summary>The signal given to the periodic transform jumps or kinks where its end meets its start.</summary>
    NotPeriodic,

    /// <summary>The last sample repeats the first, and was left out of the period.</summary>
    RepeatedEnd,

    /// <summary>Points of the auxiliary spectrum could not be fixed to the tolerance, and were left out.</summary>
    AuxiliaryIncomplete,

    /// <summary>Cuts of a periodic spectrum nearly touch, or are tiny and off the real axis, which magnifies the rounding of their ends.</summary>
    TouchingCuts,

    /// <summary>The phases of a periodic spectrum could not be found, so it can be neither evolved nor inverted.</summary>
    NoPhases,
}
