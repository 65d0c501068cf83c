using System.Collections.Immutable;
using Nft.Solitons;

namespace Nft.Synthesis;

/// <summary>
/// A spectrum of two polarizations whose vectors are all parallel, as one of a single polarization. That is faster, and it keeps the digits
/// that a stack of solitons loses to the rounding of their directions.
/// </summary>
/// <param name="Spectrum">The spectrum along the direction.</param>
/// <param name="Direction">That of b and of every bk. q has the conjugate one.</param>
/// <param name="Deviation">The most that the direction of a bk differs from it.</param>
/// <param name="DroppedArea">∫|b| dξ / π across it.</param>
internal sealed record CommonPolarization(Spectrum Spectrum, Direction Direction, double Deviation, double DroppedArea)
{
    // Directions that differ by less, and a b across them below this share of the largest, are taken for rounding.
    private const double Rounding = 1e-13;

    /// <summary>Null unless one component is zero throughout, or several solitons and b share a direction to within rounding.</summary>
    public static CommonPolarization? Of(Spectrum given)
    {
        var (continuous, discrete) = (given.Continuous, given.Discrete?.Eigenvalues.Length > 0 ? given.Discrete : null);
        Direction[] directions = discrete is null ? [] : Direction.Split(discrete, isComputed: false).Directions;
        Direction common = directions.Length > 0 ? directions[0]
            : continuous is null || !continuous.Given2.AsSpan().ContainsAnyExcept(Complex.Zero) ? new(1, 0, 0) : new(0, 1, 0);
        double allowed = directions.Length > 1 ? Rounding : 0;
        double deviation = directions.Select(direction => common.Across(direction.X, direction.Y)).DefaultIfEmpty().Max();
        if (!(deviation <= allowed) || AreaAcross(continuous, common, allowed) is not { } area)
        {
            return null;
        }

        var along = new Spectrum(continuous is null ? null : Along(continuous, common), discrete is null ? null : Along(discrete, common), given.Nonlinearity)
        {
            Diagnostics = given.Diagnostics,
        };

        // Directions that are equal as given may still have been rounded.
        return new(along, common, Math.Max(deviation, common.Rounding * Math.Min(common.X.Magnitude, common.Y.Magnitude)), area);
    }

    /// <summary>Both polarizations of a field that lies along the direction.</summary>
    public Complex[][] Spread(Complex[] field)
    {
        Complex[] Component(Complex weight) => Array.ConvertAll(field, value => value * weight);
        return [Component(Complex.Conjugate(Direction.X) / Direction.Length), Component(Complex.Conjugate(Direction.Y) / Direction.Length)];
    }

    /// <summary>Null if b leaves the direction by more than a share of its peak.</summary>
    private static double? AreaAcross(ContinuousSpectrum? part, Direction direction, double share)
    {
        int count = part?.Xi.Length ?? 0;
        double area = 0, limit = share > 0 && count > 0 ? share * Enumerable.Range(0, count).Max(part!.ModulusAt) : 0;
        for (int i = 0; i < count; i++)
        {
            double across = direction.Across(part!.Given[i], part.Given2[i]);
            if (!(across <= limit))
            {
                return null;
            }

            area += across * (part.Xi[Math.Min(i + 1, count - 1)] - part.Xi[Math.Max(i - 1, 0)]) / Math.Tau;
        }

        return area;
    }

    private static ContinuousSpectrum Along(ContinuousSpectrum part, Direction direction)
    {
        double length = direction.Length;
        Complex[] given = [.. (direction.X == 1 ? part.Given : part.Given2).Select(value => value * length)];
        return ContinuousSpectrum.Adopt(part.Xi, given, [.. part.A], part.Placement, part.IsReflection);
    }

    private static DiscreteSpectrum Along(DiscreteSpectrum part, Direction direction)
    {
        Complex[] Joint(ImmutableArray<Complex> x, ImmutableArray<Complex> y) =>
            [.. (direction.X == 1 ? x : y).Select(log => log + Math.Log(direction.Length))];
        return DiscreteSpectrum.FromLogarithms(
            part.Eigenvalues.AsSpan(), Joint(part.LogNormingConstants, part.LogNormingConstants2), Joint(part.LogResidues, part.LogResidues2));
    }
}
