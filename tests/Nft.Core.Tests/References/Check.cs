namespace Nft.Core.Tests.References;

/// <summary>Comparisons of whole results.</summary>
internal static class Check
{
    public static double Distance(IEnumerable<Complex> expected, IEnumerable<Complex> actual, bool relative = false)
    {
        Assert.Equal(expected.Count(), actual.Count());
        return expected.Zip(actual,
            (x, y) => Complex.IsFinite(y) ? (x - y).Magnitude / (relative ? x.Magnitude : 1) : double.PositiveInfinity).DefaultIfEmpty().Max();
    }

    public static void Close(IEnumerable<Complex> expected, IEnumerable<Complex> actual, double bound, bool relative = false) =>
        Assert.InRange(Distance(expected, actual, relative), 0, bound);

    /// <summary>Every part that the spectrum has, against the closed forms.</summary>
    public static void Matches(SechPulse pulse, Spectrum spectrum, double bound)
    {
        if (spectrum.Continuous is { } continuous)
        {
            Close(continuous.Xi.Select(xi => pulse.A(xi)), continuous.A, bound);
            Close(continuous.Xi.Select(xi => pulse.B(xi)), continuous.B, bound);
        }

        if (spectrum.Discrete is { } discrete)
        {
            Close(pulse.Eigenvalues, discrete.Eigenvalues, bound);
            Close(pulse.NormingConstants, discrete.NormingConstants, bound, relative: true);
            Close(pulse.Residues, discrete.Residues, bound, relative: true);
        }
    }

    public static bool Warns(this Diagnostics? diagnostics, WarningCause cause) => diagnostics!.Warnings.Any(warning => warning.Cause == cause);

    public static void Refused(string words, Action action) => Assert.Contains(words, Assert.Throws<InvalidInputException>(action).Message);
}
