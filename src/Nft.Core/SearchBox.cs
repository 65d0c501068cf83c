namespace Nft;

/// <summary>A rectangle of the λ plane, in normalized units, in which to look for eigenvalues. Its sides may be infinite.</summary>
/// <param name="MinReal">The least Re λ.</param>
/// <param name="MaxReal">The largest Re λ.</param>
/// <param name="MinImaginary">The least Im λ; 0 reaches down to the real axis.</param>
/// <param name="MaxImaginary">The largest Im λ.</param>
public sealed record SearchBox(double MinReal, double MaxReal, double MinImaginary, double MaxImaginary)
{
    internal bool IsEmpty => !(MinReal < MaxReal && Math.Max(0, MinImaginary) < MaxImaginary);

    internal bool Contains(Complex point) =>
        point.Real >= MinReal && point.Real <= MaxReal && point.Imaginary >= MinImaginary && point.Imaginary <= MaxImaginary;
}
