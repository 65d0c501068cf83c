namespace Nft.Core.Tests.References;

/// <summary>The errors of a spectrum of two polarizations, in the terms of its estimate.</summary>
internal static class DualErrors
{
    /// <summary>The largest error of every part that the spectrum has, against the closed forms.</summary>
    public static double ErrorAgainst(this Spectrum spectrum, TurningPulse pulse) => Math.Max(
        spectrum.Continuous?.ErrorAgainst(xi => (pulse.A(xi), pulse.B(xi))) ?? 0,
        spectrum.Discrete?.ErrorAgainst([.. pulse.Eigenvalues.Zip(pulse.NormingConstants, pulse.Residues)]) ?? 0);

    public static double ErrorAgainst(this ContinuousSpectrum found, Func<double, (Complex A, Jones B)> exact) => found.Xi.Select(exact)
        .Select((value, i) => Math.Max((value.A - found.A[i]).Magnitude, (value.B - new Jones(found.B[i], found.B2[i])).Length)).Aggregate(Math.Max);

    public static double ErrorAgainst(this DiscreteSpectrum found, (Complex Eigenvalue, Jones Norming, Jones Residue)[] exact)
    {
        static double Relative(Jones expected, Complex x, Complex y) => (expected - new Jones(x, y)).Length / expected.Length;
        return exact.Length != found.Eigenvalues.Length ? double.PositiveInfinity : exact.SelectMany((soliton, k) => (double[])[
            (soliton.Eigenvalue - found.Eigenvalues[k]).Magnitude,
            Relative(soliton.Norming, found.NormingConstants[k], found.NormingConstants2[k]),
            Relative(soliton.Residue, found.Residues[k], found.Residues2[k])]).Aggregate(0.0, Math.Max);
    }
}
