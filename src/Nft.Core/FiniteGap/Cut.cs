namespace Nft.FiniteGap;

/// <summary>A value of λ as a step from an anchor, which keeps the digits of its distance from a nearby end of a cut.</summary>
internal readonly record struct Place(Complex Anchor, Complex Step = default)
{
    public Complex Value => Anchor + Step;

    public Complex From(Complex point) => Anchor - point + Step;
}

/// <summary>A point in the coordinate x of a cut, which runs from -1 at its start to 1 at its end.</summary>
/// <param name="FromEnd">x - 1.</param>
/// <param name="FromStart">x + 1.</param>
/// <param name="Root">√(x² - 1), which nears x far from the cut.</param>
internal readonly record struct LocalPoint(Complex FromEnd, Complex FromStart, Complex Root)
{
    public Complex X => (FromEnd + FromStart) / 2;

    /// <summary>ζ = x + √(x² - 1), which maps the outside of the cut to the outside of the unit circle.</summary>
    public Complex Zeta => X + Root;

    /// <summary>x - cos α.</summary>
    public Complex From(Node node) => node.ToEnd < 1 ? FromEnd + node.ToEnd : FromStart - node.ToStart;
}

/// <summary>A quadrature node at x = cos α.</summary>
/// <param name="ToEnd">1 - cos α.</param>
/// <param name="ToStart">1 + cos α.</param>
/// <param name="Weight">Its share of a mean over α.</param>
internal readonly record struct Node(double ToEnd, double ToStart, double Weight)
{
    public double X => (ToStart - ToEnd) / 2;
}

/// <summary>A straight branch cut.</summary>
internal readonly record struct Cut(Complex Start, Complex End)
{
    public Complex Center => (Start + End) / 2;

    public Complex Radius => (End - Start) / 2;

    public bool IsOwnConjugate => Start == Complex.Conjugate(End) || (Start.Imaginary == 0 && End.Imaginary == 0);

    /// <summary>The cut with each end moved outward.</summary>
    public Cut Lengthened(double amount) => new(Start - amount * Radius / Radius.Magnitude, End + amount * Radius / Radius.Magnitude);

    public Place At(Node node) => node.ToEnd < 1 ? new(End, -Radius * node.ToEnd) : new(Start, Radius * node.ToStart);

    public LocalPoint Locate(Place place)
    {
        Complex scale = 1 / Radius;
        Complex fromEnd = place.From(End) * scale;
        Complex fromStart = place.From(Start) * scale;

        // Two separate roots could disagree about the side of a point that is in line with the cut.
        Complex root = Complex.Sqrt(fromEnd * fromStart);
        Complex x = fromEnd + fromStart;
        bool isOutward = root.Real * x.Real + root.Imaginary * x.Imaginary >= 0;
        return new(fromEnd, fromStart, isOutward ? root : -root);
    }

    public double DistanceTo(Complex point)
    {
        Complex x = (point - Center) / Radius;
        return x.Real switch
        {
            >= 1 => (point - End).Magnitude,
            <= -1 => (point - Start).Magnitude,
            _ => Math.Abs(x.Imaginary) * Radius.Magnitude,
        };
    }

    /// <summary>The least distance between two cuts; 0 if they cross.</summary>
    public double DistanceTo(Cut other) => Separates(other) && other.Separates(this)
        ? 0
        : Math.Min(Math.Min(DistanceTo(other.Start), DistanceTo(other.End)), Math.Min(other.DistanceTo(Start), other.DistanceTo(End)));

    private bool Separates(Cut other)
    {
        // Ends that are in line with this cut, but for rounding, are on neither side.
        const double InLine = 1e-14;
        Complex first = (other.Start - Start) / Radius, second = (other.End - Start) / Radius;
        return first.Imaginary * second.Imaginary < 0
            && Math.Abs(first.Imaginary) > InLine * first.Magnitude && Math.Abs(second.Imaginary) > InLine * second.Magnitude;
    }
}
