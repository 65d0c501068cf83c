using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>
/// Adds solitons to a seed by Darboux steps, which leave b as it is. The step for λk turns on the direction of φ(λk) - bk ψ(λk).
/// </summary>
internal sealed unsafe class Darboux
{
    private const int Chunk = 512, RenormalizeEvery = 16;

    // Vectors of times worked on together, so that one's square roots overlap the other's products.
    private const int Width = 4;

    private readonly ComplexBuffer eigenvalues, logNorming, gains;
    private readonly double exponentLimit;

    /// <param name="scratch">Holds the tables.</param>
    /// <param name="eigenvalues">λk in the order of <see cref="SolitonSet"/>: in a poor one, 32 solitons lose every digit.</param>
    /// <param name="logNorming">ln bk.</param>
    public Darboux(Scratch scratch, ReadOnlySpan<Complex> eigenvalues, ReadOnlySpan<Complex> logNorming)
    {
        this.eigenvalues = scratch.Copy(eigenvalues);
        this.logNorming = scratch.Copy(logNorming);
        gains = scratch.Buffer(eigenvalues.Length * (eigenvalues.Length - 1) / 2);

        // A component too small to matter even after all the steps have amplified it is held above the denormal range.
        exponentLimit = Math.Min(700, 60 + FillGains(eigenvalues, gains));
    }

    /// <summary>Adds the solitons to <paramref name="field"/> at the given times, both padded to whole vectors.</summary>
    /// <param name="times">The times.</param>
    /// <param name="seed">The seed's Jost solutions at those times, or null for a zero seed.</param>
    /// <param name="field">The seed on entry.</param>
    /// <param name="workers">The threads.</param>
    /// <returns>The error from rounding, measured by repeating a sample of the times with other roundings.</returns>
    public double Dress(double* times, SeedSolutions? seed, ComplexBuffer field, Workers workers)
    {
        int chunks = (field.Length + Chunk - 1) / Chunk, count = eigenvalues.Length;
        var errors = new double[chunks];
        workers.For(chunks, field.Length * count * (10.0 + 1.3 * count), chunk =>
        {
            using var scratch = Scratch.Open();
            int start = chunk * Chunk;
            ComplexBuffer part = field.Slice(start, Math.Min(Chunk, field.Length - start));
            ComplexBuffer added = scratch.Zeros(part.Length + Width * Simd.MaxLanes);
            double* partTimes = scratch.Doubles(added.Length);
            for (int i = 0; i < added.Length; i++)
            {
                partTimes[i] = times[start + Math.Min(i, part.Length - 1)];
            }

            double* vectors = scratch.Doubles(count * Width * 2 * Simd.ComplexRow);
            Simd.Run(new Steps(this, partTimes, seed, start, 1, 1, vectors, added.Slice(0, part.Length)));
            Elementwise.Combine(part, 1, added, 1, part);

            int stride = (part.Length + Width * Simd.MaxLanes - 1) / (Width * Simd.MaxLanes);
            ComplexBuffer again = scratch.Zeros(2 * Width * Simd.MaxLanes).Slice(0, (part.Length + stride - 1) / stride);
            ComplexBuffer first = scratch.Buffer(again.Length);
            for (int i = 0; i < again.Length; i++)
            {
                (partTimes[i], first[i]) = (partTimes[i * stride], added[i * stride]);
            }

            Simd.Run(new Steps(this, partTimes, seed, start, stride, new Complex(0.6, 0.7), vectors, again));
            errors[chunk] = Elementwise.Distance(first, again);
        });
        var (largest, sum) = Magnitudes.Summarize(errors);
        return double.IsNaN(sum) ? double.PositiveInfinity : (seed is null ? 4 : 12) * largest;
    }

    /// <summary>Tabulates (λk - λk*) / (λj - λk*) for j after k, and returns the largest ln Π|(λj - λk*) / (λj - λk)|.</summary>
    [MethodImpl(Simd.Hot)]
    private static double FillGains(ReadOnlySpan<Complex> eigenvalues, ComplexBuffer gains)
    {
        double largest = 0;
        for (int k = 0, next = 0; k < eigenvalues.Length; k++)
        {
            double product = 1;
            for (int j = 0; j < eigenvalues.Length; j++)
            {
                Complex far = eigenvalues[j] - Complex.Conjugate(eigenvalues[k]);
                product *= j == k ? 1 : Math.Sqrt(far.Norm() / (eigenvalues[j] - eigenvalues[k]).Norm());
                if (j > k)
                {
                    gains[next++] = new Complex(far.Imaginary, far.Real) * (2 * eigenvalues[k].Imaginary / far.Norm());
                }
            }

            largest = Math.Max(largest, Math.Log(product));
        }

        return largest;
    }

    /// <summary>Writes φ - bk ψ, up to a factor, as two complex rows.</summary>
    [MethodImpl(Simd.Hot)]
    private void Start<T>(int k, double* times, Complex twist, bool seeded, double* rows)
        where T : unmanaged, ISimd<T>
    {
        // With E = bk exp(2iλt), the vector is m - E n, scaled so that the larger of 1 and |E| becomes 1.
        T time = T.Load(times), one = T.All(1);
        T exponent = T.SubtractProduct(T.All(logNorming.Re[k]), time, T.All(2 * eigenvalues.Im[k]));
        T small = T.Exp(T.Max(-T.Abs(exponent), T.All(-exponentLimit)));
        Wide<T> left = Wide<T>.All(twist) * T.IfLess(exponent, default, one, small);
        T phase = T.AddProduct(T.All(logNorming.Im[k]), time, T.All(2 * eigenvalues.Re[k]));
        Wide<T> right = Wide<T>.Cis(phase) * Wide<T>.All(-twist) * T.IfLess(exponent, default, small, one);
        if (seeded)
        {
            double* jost = rows + 2 * Simd.ComplexRow;
            (left, right) = (
                (left * Wide<T>.LoadRows(jost)).Plus(right, Wide<T>.LoadRows(jost + 3 * Simd.ComplexRow)),
                (left * Wide<T>.LoadRows(jost + Simd.ComplexRow)).Plus(right, Wide<T>.LoadRows(jost + 2 * Simd.ComplexRow)));
        }

        left.StoreRows(rows);
        right.StoreRows(rows + Simd.ComplexRow);
    }

    private readonly struct Steps(Darboux owner, double* times, SeedSolutions? seed, int start, int stride,
        Complex twist, double* vectors, ComplexBuffer added) : IKernel
    {
        private const int Pair = 2 * Simd.ComplexRow, Entry = Width * Pair;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            int count = owner.eigenvalues.Length;
            double* rows = stackalloc double[6 * Simd.ComplexRow];
            for (int block = 0; block < added.Length; block += Width * Simd.MaxLanes)
            {
                for (int k = 0; k < count; k++)
                {
                    for (int row = 0; row < Width; row++)
                    {
                        int first = block + row * Simd.MaxLanes;
                        seed?.Fill(k, start + first * stride, stride, rows + Pair);
                        for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
                        {
                            owner.Start<T>(k, times + first + lane, twist, seed is not null, rows + lane);
                            Wide<T>.LoadRows(rows + lane).StoreRows(vectors + k * Entry + row * Pair + lane);
                            Wide<T>.LoadRows(rows + Simd.ComplexRow + lane).StoreRows(vectors + k * Entry + row * Pair + Simd.ComplexRow + lane);
                        }
                    }
                }

                for (int k = 0, gain = 0; k < count; gain += count - ++k)
                {
                    for (int i = 0; i < Width * Simd.MaxLanes; i += T.Count)
                    {
                        double* own = vectors + k * Entry + i / Simd.MaxLanes * Pair + i % Simd.MaxLanes;
                        if (k % RenormalizeEvery == 0)
                        {
                            Renormalize<T>(own, count - k);
                        }

                        Step<T>(own, count - k - 1, owner.gains.Re + gain, owner.gains.Im + gain, 4 * owner.eigenvalues.Im[k], block + i);
                    }
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private static void Renormalize<T>(double* rows, int count)
            where T : unmanaged, ISimd<T>
        {
            for (double* end = rows + count * Entry; rows < end; rows += Entry)
            {
                Wide<T> first = Wide<T>.LoadRows(rows), second = Wide<T>.LoadRows(rows + Simd.ComplexRow);
                T scale = T.All(1) / (T.Abs(first.Re) + T.Abs(first.Im) + T.Abs(second.Re) + T.Abs(second.Im));
                (first * scale).StoreRows(rows);
                (second * scale).StoreRows(rows + Simd.ComplexRow);
            }
        }

        [MethodImpl(Simd.Inline)]
        private void Step<T>(double* own, int later, double* gainRe, double* gainIm, double height, int index)
            where T : unmanaged, ISimd<T>
        {
            Wide<T> first = Wide<T>.LoadRows(own), second = Wide<T>.LoadRows(own + Simd.ComplexRow);
            T scale = T.All(1) / (first.Norm() + second.Norm());
            Wide<T> dualFirst = first * scale, dualSecond = second * scale;
            added.Store(index, added.Load<T>(index).Plus(dualFirst.TimesConjugate(second), T.All(height)));
            for (int j = 0; j < later; j++)
            {
                own += Entry;
                Wide<T> v1 = Wide<T>.LoadRows(own), v2 = Wide<T>.LoadRows(own + Simd.ComplexRow);
                Wide<T> along = v1.TimesConjugate(dualFirst).PlusConjugate(v2, dualSecond) * new Wide<T>(T.All(gainRe[j]), T.All(gainIm[j]));
                v1.Minus(first, along).StoreRows(own);
                v2.Minus(second, along).StoreRows(own + Simd.ComplexRow);
            }
        }
    }
}
