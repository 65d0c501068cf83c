namespace Nft.Core.Tests.References;

/// <summary>One seeded transform, and how it came out beside a reference that shares no code with it.</summary>
/// <param name="Seed">The seed.</param>
/// <param name="Kind">The kind of signal.</param>
/// <param name="Tolerance">What was asked for.</param>
/// <param name="Error">The largest error, in the terms of the estimate.</param>
/// <param name="Diagnostics">What the transform said.</param>
internal sealed record EstimateTrial(int Seed, string Kind, double Tolerance, double Error, Diagnostics Diagnostics)
{
    /// <summary>A cut-off signal is transformed as cut, and so is its reference; only this warning speaks of the error.</summary>
    public bool IsWarned => Diagnostics.Warnings.Any(warning => warning.Cause == WarningCause.ToleranceNotReached);

    public bool IsSilentMiss => !IsWarned && !(Error <= Tolerance);

    public bool IsNeedless => IsWarned && Error < Tolerance / 10;

    public override string ToString() =>
        $"Seed {Seed} ({Kind}): tolerance {Tolerance:0.0e0}, error {Error:0.0e0}, estimate {Diagnostics.EstimatedError:0.0e0}.";
}
