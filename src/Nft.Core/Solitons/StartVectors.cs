using System.Runtime.CompilerServices;
using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>The vectors φ(λk) - bk ψ(λk) whose directions the Darboux steps turn on, at some times of the output grid.</summary>
/// <param name="Eigenvalues">λk.</param>
/// <param name="LogNorming">ln bk.</param>
/// <param name="ExponentLimit">A component is held above exp(-this), and so above the denormal range.</param>
/// <param name="Times">The output grid.</param>
/// <param name="Seed">The seed's solutions on that grid, or null for a zero seed.</param>
internal readonly record struct StartVectors(ComplexBuffer Eigenvalues, ComplexBuffer LogNorming, double ExponentLimit, EvenTimes Times, IJostSolutions? Seed)
{
    /// <summary>The polarization of each soliton, where there are two. A seed's solutions have it in them already.</summary>
    public Direction[] Directions { get; init; } = [];

    /// <summary>The index in the grid of the first time.</summary>
    public int First { get; init; }

    /// <summary>Every this many times are taken.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>A factor on every vector, which changes nothing but the roundings.</summary>
    public Complex Twist { get; init; } = 1;

    public int Count => Eigenvalues.Length;

    /// <summary>Fills the seed's solutions for the eight times from an index on.</summary>
    public unsafe void FillJost(int k, int index, double* rows) => Seed?.Fill(k, First + index * Stride, Stride, rows);

    /// <summary>The factors of φ exp(iλt) and ψ exp(-iλt) for one vector of times. The larger has about the modulus 1.</summary>
    [MethodImpl(Simd.Hot)]
    public unsafe (Wide<T> Left, Wide<T> Right) Weights<T>(int k, int index)
        where T : unmanaged, ISimd<T>
    {
        T one = T.All(1), time = T.All(Times.First) + (T.All(First) + (T.Indices + T.All(index)) * T.All(Stride)) * T.All(Times.Step);
        T exponent = T.SubtractProduct(T.All(LogNorming.Re[k]), time, T.All(2 * Eigenvalues.Im[k]));
        T phase = T.AddProduct(T.All(LogNorming.Im[k]), time, T.All(2 * Eigenvalues.Re[k]));
        T small = T.Exp(T.Max(-T.Abs(exponent), T.All(-ExponentLimit)));
        return (Wide<T>.All(Twist) * T.IfLess(exponent, default, one, small),
            Wide<T>.Cis(phase) * Wide<T>.All(-Twist) * T.IfLess(exponent, default, small, one));
    }
}
