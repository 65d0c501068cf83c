namespace Nft.Spps;

/// <summary>z = (s + iμ) / (s - iμ) with μ = λ - center, which takes the upper half-plane to the unit disk.</summary>
internal readonly record struct DiskMap(double Center, double Scale)
{
    public Complex ToDisk(Complex lambda) => 2 * Scale / Denominator(lambda) - 1;

    /// <summary>dz/dλ.</summary>
    public Complex Slope(Complex lambda) => new Complex(0, 2 * Scale) / (Denominator(lambda) * Denominator(lambda));

    private Complex Denominator(Complex lambda) => new(Scale + lambda.Imaginary, Center - lambda.Real);
}
