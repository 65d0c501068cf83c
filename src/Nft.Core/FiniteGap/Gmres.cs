using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.FiniteGap;

/// <summary>Solves dense systems that are the identity plus a smoothing operator, in some tens of products. All buffers must be padded.</summary>
internal static unsafe class Gmres
{
    public const double Finest = 1e-15;

    private const int MostSteps = 300;

    /// <summary>Overwrites the right side with the solution, and returns the relative residual.</summary>
    /// <param name="apply">Fills its second argument with the matrix times its first.</param>
    /// <param name="vector">The right side, and then the solution.</param>
    /// <param name="accuracy">The relative residual to aim at.</param>
    public static double Solve(Action<ComplexBuffer, ComplexBuffer> apply, ComplexBuffer vector, double accuracy = Finest)
    {
        double size = Length(vector);
        if (size == 0)
        {
            return 0;
        }

        using var scratch = Scratch.Open();
        List<ComplexBuffer> basis = [scratch.Copy(vector, vector.Length)];
        Elementwise.Scale(basis[0], 1 / size);
        List<Complex[]> columns = [];
        List<(Complex Cosine, double Sine)> rotations = [];
        List<Complex> right = [size];
        while (columns.Count < Math.Min(MostSteps, vector.Length) && right[^1].Magnitude > accuracy * size)
        {
            ComplexBuffer next = scratch.Buffer(vector.Length);
            apply(basis[^1], next);
            Complex[] column = Orthogonalize(basis, next);
            double rest = Length(next);
            Elementwise.Scale(next, rest > 0 ? 1 / rest : 0);
            basis.Add(next);

            for (int i = 0; i < rotations.Count; i++)
            {
                var (c, s) = rotations[i];
                (column[i], column[i + 1]) = (Complex.Conjugate(c) * column[i] + s * column[i + 1], c * column[i + 1] - s * column[i]);
            }

            double pivot = double.Hypot(column[^1].Magnitude, rest);
            var (cosine, sine) = (column[^1] / pivot, rest / pivot);
            column[^1] = pivot;
            columns.Add(column);
            rotations.Add((cosine, sine));
            right.Add(-sine * right[^1]);
            right[^2] *= Complex.Conjugate(cosine);
        }

        vector.Clear();
        for (int k = columns.Count - 1; k >= 0; k--)
        {
            Complex weight = right[k] / columns[k][k];
            Simd.Run(new ScaledSum(weight, basis[k], vector));
            for (int i = 0; i < k; i++)
            {
                right[i] -= weight * columns[k][i];
            }
        }

        return right[^1].Magnitude / size;
    }

    /// <summary>Each row of the results is the matrix times that row of the vectors.</summary>
    public static void Multiply(ComplexRows matrix, ComplexRows vectors, ComplexRows results) => Simd.Run(new Products(matrix, vectors, results));

    private static double Length(ComplexBuffer x) => Math.Sqrt(Elementwise.Measure(x).Energy);

    private static Complex[] Orthogonalize(List<ComplexBuffer> basis, ComplexBuffer next)
    {
        var shares = new Complex[basis.Count];
        Simd.Run(new Projection(basis, next, shares));

        // One pass leaves the basis too skew to reach the last digits.
        Simd.Run(new Projection(basis, next, shares));
        return shares;
    }

    private readonly struct Products(ComplexRows matrix, ComplexRows vectors, ComplexRows results) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int row = 0; row < matrix.Count; row++)
            {
                ComplexBuffer entries = matrix[row];
                for (int v = 0; v < vectors.Count; v++)
                {
                    ComplexBuffer vector = vectors[v], result = results[v];
                    Wide<T> sum = default;
                    for (int i = 0; i < entries.Length; i += T.Count)
                    {
                        sum += entries.Load<T>(i) * vector.Load<T>(i);
                    }

                    result[row] = sum.Sum();
                }
            }
        }
    }

    private readonly struct Projection(List<ComplexBuffer> basis, ComplexBuffer next, Complex[] shares) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int k = 0; k < basis.Count; k++)
            {
                ComplexBuffer direction = basis[k];
                Wide<T> sum = default;
                for (int i = 0; i < next.Length; i += T.Count)
                {
                    sum += next.Load<T>(i).TimesConjugate(direction.Load<T>(i));
                }

                Complex share = sum.Sum();
                shares[k] += share;
                new ScaledSum(-share, direction, next).Run<T>();
            }
        }
    }

    private readonly struct ScaledSum(Complex weight, ComplexBuffer term, ComplexBuffer sum) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            var factor = Wide<T>.All(weight);
            for (int i = 0; i < sum.Length; i += T.Count)
            {
                sum.Store(i, sum.Load<T>(i).Plus(factor, term.Load<T>(i)));
            }
        }
    }
}
