namespace Nft;

/// <summary>A stretch of time or of ξ.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public double Center => (Low + High) / 2;

    public double Length => High - Low;

    /// <summary>The largest modulus of a point inside.</summary>
    public double Reach => Math.Max(Math.Abs(Low), Math.Abs(High));

    public static Interval At(double point) => new(point, point);

    public Interval Widen(double margin) => new(Low - margin, High + margin);

    /// <summary>One of some equal parts. Neighbors share their boundary exactly.</summary>
    public Interval Part(int index, int count) => new(Low + Length * index / count, index + 1 == count ? High : Low + Length * (index + 1) / count);

    /// <summary>The largest distance between a point of this interval and one of another.</summary>
    public double FarthestFrom(Interval other) => Math.Max(High - other.Low, other.High - Low);
}
