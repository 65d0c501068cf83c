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
    /// <summary>From <see cref="OrderedSteps.Gains"/>.</summary>
    public ComplexBuffer Gains { get; init; }

    /// <summary>The polarization of each soliton, where there are two. A seed's solutions have it in them already.</summary>
    public Direction[] Directions { get; init; } = [];

    /// <summary>The index in the grid of the first time.</summary>
    public int First { get; init; }

    /// <summary>Every this many times are taken.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>A factor on every vector, which changes nothing but the roundings.</summary>
    public Complex Twist { get; init; } = 1;

    public int Count => Eigenvalues.Length;

    /// <summary>
    /// The solitons that matter at some times from the first on. On a zero seed of one polarization, the vector of a distant soliton lies on
    /// an axis, and its step only multiplies the other bj by (λj - λk) / (λj - λk*), or divides them by that.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public unsafe StartVectors Nearby(Scratch scratch, int times)
    {
        if (Seed is not null || Directions.Length > 0)
        {
            return this;
        }

        // 1 for a soliton far later than the times, -1 for one far earlier.
        double* sides = scratch.Doubles(Count);
        int near = 0;
        for (int k = 0; k < Count; k++)
        {
            double rate = 2 * Eigenvalues.Im[k], atFirst = LogNorming.Re[k] - rate * Times[First], atLast = LogNorming.Re[k] - rate * Times[First + times - 1];
            sides[k] = atLast > ExponentLimit ? 1 : atFirst < -ExponentLimit ? -1 : 0;
            near += sides[k] == 0 ? 1 : 0;
        }

        if (near == Count)
        {
            return this;
        }

        ComplexBuffer eigenvalues = scratch.Buffer(near), logNorming = scratch.Buffer(near);
        for (int j = 0, next = 0; j < Count; j++)
        {
            if (sides[j] == 0)
            {
                (eigenvalues[next], logNorming[next++]) = (Eigenvalues[j], LogNorming[j] + LogPush(Eigenvalues[j], sides));
            }
        }

        return this with { Eigenvalues = eigenvalues, LogNorming = logNorming, Gains = OrderedSteps.Gains(scratch, eigenvalues) };
    }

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
        Wide<T> right = Wide<T>.Cis(phase) * Wide<T>.All(-Twist) * T.IfLess(exponent, default, small, one);
        if (Twist != 1)
        {
            // Most sets of solitons shrug off the rounding of their exponents, but some gases magnify it.
            var noise = new RoundingNoise(k, First + index);
            T size = -T.Max(-T.Abs(exponent), T.All(-ExponentLimit));
            right = right.Plus(right, new Wide<T>(size * T.All(1e-16 * noise.Next()), phase * T.All(1e-16 * noise.Next())));
        }

        return (Wide<T>.All(Twist) * T.IfLess(exponent, default, one, small), right);
    }

    /// <summary>What the distant solitons add to the ln b of a near one.</summary>
    [MethodImpl(Simd.Hot)]
    private unsafe Complex LogPush(Complex eigenvalue, double* sides)
    {
        const double Smallest = 1e-100;
        Complex log = 0, product = 1;
        for (int k = 0; k < Count; k++)
        {
            Complex gap = eigenvalue - Eigenvalues[k], far = eigenvalue - Complex.Conjugate(Eigenvalues[k]);
            product *= sides[k] > 0 ? gap / far : sides[k] < 0 ? far / gap : 1;
            (log, product) = product.Norm() is < Smallest or > 1 / Smallest ? (log + Complex.Log(product), 1) : (log, product);
        }

        return log + Complex.Log(product);
    }
}
