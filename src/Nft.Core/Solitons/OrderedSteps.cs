using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>Darboux steps in one order for all times, which is the fastest way where that order keeps enough digits.</summary>
/// <param name="start">The vectors, in that order.</param>
/// <param name="gains">From <see cref="Gains"/>.</param>
/// <param name="added">Zeros on entry, padded to whole <see cref="Block"/>s. Gets what the solitons add to the seed.</param>
internal readonly unsafe struct OrderedSteps(StartVectors start, ComplexBuffer gains, ComplexBuffer added) : IKernel
{
    /// <summary>Times worked on together, so that one vector's divisions overlap the others' products.</summary>
    public const int Block = Width * Simd.MaxLanes;

    private const int Width = 4, RenormalizeEvery = 16, Pair = 2 * Simd.ComplexRow, Entry = Width * Pair;

    /// <summary>(λk - λk*) / (λj - λk*) for each k and each j after it.</summary>
    [MethodImpl(Simd.Hot)]
    public static ComplexBuffer Gains(Scratch scratch, ReadOnlySpan<Complex> eigenvalues)
    {
        ComplexBuffer gains = scratch.Buffer(eigenvalues.Length * (eigenvalues.Length - 1) / 2);
        for (int k = 0, next = 0; k < eigenvalues.Length; k++)
        {
            for (int j = k + 1; j < eigenvalues.Length; j++)
            {
                Complex far = eigenvalues[j] - Complex.Conjugate(eigenvalues[k]);
                gains[next++] = new Complex(far.Imaginary, far.Real) * (2 * eigenvalues[k].Imaginary / far.Norm());
            }
        }

        return gains;
    }

    [MethodImpl(Simd.Hot)]
    public void Run<T>()
        where T : unmanaged, ISimd<T>
    {
        using var scratch = Scratch.Open();
        int count = start.Count;
        double* vectors = scratch.Doubles(count * Entry), jost = scratch.Doubles(IJostSolutions.Rows);
        for (int block = 0; block < added.Length; block += Block)
        {
            for (int k = 0; k < count; k++)
            {
                for (int row = 0; row < Width; row++)
                {
                    Start<T>(k, block + row * Simd.MaxLanes, jost, vectors + k * Entry + row * Pair);
                }
            }

            for (int k = 0, gain = 0; k < count; gain += count - ++k)
            {
                for (int i = 0; i < Block; i += T.Count)
                {
                    double* own = vectors + k * Entry + i / Simd.MaxLanes * Pair + i % Simd.MaxLanes;
                    if (k % RenormalizeEvery == 0)
                    {
                        Renormalize<T>(own, count - k);
                    }

                    Step<T>(own, count - k - 1, gains.Re + gain, gains.Im + gain, 4 * start.Eigenvalues.Im[k], block + i);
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

    /// <summary>Writes a soliton's vector at eight times as two complex rows.</summary>
    [MethodImpl(Simd.Hot)]
    private void Start<T>(int k, int index, double* jost, double* rows)
        where T : unmanaged, ISimd<T>
    {
        start.FillJost(k, index, jost);
        for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count, jost += T.Count)
        {
            var (left, right) = start.Weights<T>(k, index + lane);
            if (start.Seed is not null)
            {
                (left, right) = (
                    (left * Wide<T>.LoadRows(jost)).Plus(right, Wide<T>.LoadRows(jost + 3 * Simd.ComplexRow)),
                    (left * Wide<T>.LoadRows(jost + Simd.ComplexRow)).Plus(right, Wide<T>.LoadRows(jost + 2 * Simd.ComplexRow)));
            }

            left.StoreRows(rows + lane);
            right.StoreRows(rows + Simd.ComplexRow + lane);
        }
    }
}
