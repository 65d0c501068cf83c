namespace Nft;

/// <summary>A rectangle of the λ plane, in normalized units, in which to look for eigenvalues. Its sides belong to it, and may be infinite.</summary>
/// <param name="MinReal">The least Re λ.</param>
/// <param name="MaxReal">The largest Re λ.</param>
/// <param name="MinImaginary">The least Im λ; 0 reaches down to the real axis.</param>
/// <param name="MaxImaginary">The largest Im λ.</param>
public sealed record SearchBox(double MinReal, double MaxReal, double MinImaginary, double MaxImaginary)
{
    internal bool IsEmpty => !(MinReal < MaxReal && Math.Max(0, MinImaginary) < MaxImaginary);

    internal bool Contains(Complex point) => Contains(point, 0);

    internal bool Contains(Complex point, double margin) => point.Real >= MinReal - margin && point.Real <= MaxReal + margin
        && point.Imaginary >= MinImaginary - margin && point.Imaginary <= MaxImaginary + margin;
}
