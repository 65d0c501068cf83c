using Nft.Potentials;

namespace Nft.Eigenvalues;

/// <summary>A rectangle of the upper half-plane, in a potential's own units.</summary>
internal readonly record struct SearchRegion(Interval Band, double Floor, double Height)
{
    // Where the linear spectrum is weaker than this, the signal is as good as linear; a soliton's peaks at π.
    private const double LinearLevel = 0.02;

    public bool IsEmpty => !(Band.Length > 0 && Height > Floor);

    /// <summary>Where the eigenvalues of most signals lie. None is higher than max |q|.</summary>
    public static SearchRegion Of(Potential potential) =>
        new(potential.Linear.Band(LinearLevel).Widen(2 * potential.Edge + 1 / potential.Support.Length), 0, 1.05 * potential.Peak);

    public static SearchRegion Of(SearchBox box, Potential potential)
    {
        double unit = potential.TimeUnit;
        return new(new(box.MinReal * unit, box.MaxReal * unit), Math.Max(0, box.MinImaginary * unit), box.MaxImaginary * unit);
    }

    /// <summary>Holds some points, each with a margin of a share of its height.</summary>
    public static SearchRegion Around(ReadOnlySpan<Complex> points, double share)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity, height = 0;
        foreach (Complex point in points)
        {
            double margin = share * point.Imaginary;
            (low, high, height) = (Math.Min(low, point.Real - margin), Math.Max(high, point.Real + margin), Math.Max(height, point.Imaginary + margin));
        }

        return new(new(low, high), 0, height);
    }

    public SearchRegion Within(SearchRegion other) => new(
        new(Math.Max(Band.Low, other.Band.Low), Math.Min(Band.High, other.Band.High)), Math.Max(Floor, other.Floor), Math.Min(Height, other.Height));

    public SearchRegion Widen(double margin) => this with { Band = Band.Widen(margin) };

    public Complex Clamp(Complex point) => new(Math.Clamp(point.Real, Band.Low, Band.High), Math.Clamp(point.Imaginary, Floor, Height));
}
