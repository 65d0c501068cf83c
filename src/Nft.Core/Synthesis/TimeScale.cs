using System.Collections.Immutable;

namespace Nft.Synthesis;

/// <summary>
/// The problem is the same with λ and q divided by a factor and t multiplied by it. A spectrum of an extreme scale is brought
/// near 1 by a power of two, which is exact, so that no square overflows.
/// </summary>
internal readonly struct TimeScale
{
    // Within this many octaves of 1, nothing overflows, and the spectrum need not be copied.
    private const int SafeOctaves = 20;

    public TimeScale(Spectrum spectrum)
    {
        Size = spectrum.Continuous is { } continuous ? continuous.Xi[^1] / 2 - continuous.Xi[0] / 2 : 0;
        foreach (Complex eigenvalue in spectrum.Discrete?.Eigenvalues ?? [])
        {
            Size = Math.Max(Size, eigenvalue.Imaginary);
        }

        Size = double.IsNormal(Size) ? Size : 1;
        Factor = Math.Abs(Math.ILogB(Size)) > SafeOctaves ? Math.ScaleB(1, Math.ILogB(Size)) : 1;
    }

    /// <summary>The spectrum's extent in λ, which bounds q unless the signal is very strong.</summary>
    public double Size { get; }

    public double Factor { get; }

    public Spectrum Apply(Spectrum spectrum) => Factor == 1 ? spectrum : new(
        spectrum.Continuous is { } continuous ? Apply(continuous, Factor) : null,
        spectrum.Discrete is { } discrete ? Apply(discrete, Factor) : null,
        spectrum.Nonlinearity)
    {
        Diagnostics = spectrum.Diagnostics,
    };

    private static ContinuousSpectrum Apply(ContinuousSpectrum part, double factor) => ContinuousSpectrum.Adopt(
        ImmutableArray.CreateRange(part.Xi, xi => xi / factor), [.. part.Given], [.. part.A],
        new Placement(part.Placement.Center * factor, part.Placement.Distance * factor * factor, part.Placement.Duration * factor), part.IsReflection,
        part.Given2.IsEmpty ? null : [.. part.Given2]);

    private static DiscreteSpectrum Apply(DiscreteSpectrum part, double factor)
    {
        Complex[] Scaled(ImmutableArray<Complex> logResidues) => [.. logResidues.Select(log => log - Math.Log(factor))];
        var first = DiscreteSpectrum.FromLogarithms(
            [.. part.Eigenvalues.Select(eigenvalue => eigenvalue / factor)], part.LogNormingConstants.AsSpan(), Scaled(part.LogResidues));
        return part.Polarizations == 1 ? first : first.WithSecondComponent(part.LogNormingConstants2.AsSpan(), Scaled(part.LogResidues2), areLogarithms: true);
    }
}
