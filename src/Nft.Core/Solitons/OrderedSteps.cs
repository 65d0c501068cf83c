using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>Darboux steps in one order for all times, which is the fastest way where that order keeps enough digits.</summary>
/// <param name="start">The vectors, in that order.</param>
/// <param name="added">Zeros on entry, padded to whole <see cref="Block"/>s. Gets what the solitons add to the seed.</param>
internal readonly unsafe struct OrderedSteps(StartVectors start, ComplexRows added) : IKernel
{
    /// <summary>Times worked on together, so that one vector's divisions overlap the others' products.</summary>
    public const int Block = Width * Simd.MaxLanes;

    private const int Width = 4, RenormalizeEvery = 16, Row = Simd.ComplexRow;

    /// <summary>(λk - λk*) / (λj - λk*) for each k and each j after it.</summary>
    [MethodImpl(Simd.Hot)]
    public static ComplexBuffer Gains(Scratch scratch, ComplexBuffer eigenvalues)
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
        ComplexBuffer gains = start.Gains;
        int count = start.Count, vector = (added.Count + 1) * Row, entry = Width * vector;
        double* vectors = scratch.Doubles(count * entry), jost = scratch.Doubles(IJostSolutions.Rows);
        for (int block = 0; block < added.Length; block += Block)
        {
            for (int k = 0; k < count; k++)
            {
                for (int row = 0; row < Width; row++)
                {
                    Start<T>(k, block + row * Simd.MaxLanes, jost, vectors + k * entry + row * vector);
                }
            }

            for (int k = 0, gain = 0; k < count; gain += count - ++k)
            {
                for (int i = 0; i < Block; i += T.Count)
                {
                    double* own = vectors + k * entry + i / Simd.MaxLanes * vector + i % Simd.MaxLanes;
                    if (k % RenormalizeEvery == 0)
                    {
                        Renormalize<T>(own, count - k, vector);
                    }

                    if (added.Count == 1)
                    {
                        Step<T>(own, count - k - 1, gains.Re + gain, gains.Im + gain, 4 * start.Eigenvalues.Im[k], block + i);
                    }
                    else
                    {
                        StepDual<T>(own, count - k - 1, gains.Re + gain, gains.Im + gain, 4 * start.Eigenvalues.Im[k], block + i);
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Renormalize<T>(double* rows, int count, nint vector)
        where T : unmanaged, ISimd<T>
    {
        bool isDual = vector > 2 * Row;
        for (double* end = rows + count * Width * vector; rows < end; rows += Width * vector)
        {
            Wide<T> first = Wide<T>.LoadRows(rows), second = Wide<T>.LoadRows(rows + Row), last = Wide<T>.LoadRows(rows + vector - Row);
            T size = T.Abs(first.Re) + T.Abs(first.Im) + T.Abs(second.Re) + T.Abs(second.Im);
            T scale = T.All(1) / (isDual ? size + T.Abs(last.Re) + T.Abs(last.Im) : size);
            (first * scale).StoreRows(rows);
            (second * scale).StoreRows(rows + Row);
            if (isDual)
            {
                (last * scale).StoreRows(rows + 2 * Row);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Step<T>(double* own, int later, double* gainRe, double* gainIm, double height, int index)
        where T : unmanaged, ISimd<T>
    {
        Wide<T> first = Wide<T>.LoadRows(own), second = Wide<T>.LoadRows(own + Row);
        T scale = T.All(1) / (first.Norm() + second.Norm());
        Wide<T> dualFirst = first * scale, dualSecond = second * scale;
        ComplexBuffer field = added[0];
        field.Store(index, field.Load<T>(index).Plus(dualFirst.TimesConjugate(second), T.All(height)));
        for (int j = 0; j < later; j++)
        {
            own += Width * 2 * Row;
            Wide<T> v1 = Wide<T>.LoadRows(own), v2 = Wide<T>.LoadRows(own + Row);
            Wide<T> along = v1.TimesConjugate(dualFirst).PlusConjugate(v2, dualSecond) * new Wide<T>(T.All(gainRe[j]), T.All(gainIm[j]));
            v1.Minus(first, along).StoreRows(own);
            v2.Minus(second, along).StoreRows(own + Row);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void StepDual<T>(double* own, int later, double* gainRe, double* gainIm, double height, int index)
        where T : unmanaged, ISimd<T>
    {
        Wide<T> u = Wide<T>.LoadRows(own), x = Wide<T>.LoadRows(own + Row), y = Wide<T>.LoadRows(own + 2 * Row);
        T scale = T.All(1) / (u.Norm() + x.Norm() + y.Norm());
        Wide<T> top = u * (scale * T.All(height));
        ComplexBuffer fieldX = added[0], fieldY = added[1];
        fieldX.Store(index, fieldX.Load<T>(index).PlusConjugate(top, x));
        fieldY.Store(index, fieldY.Load<T>(index).PlusConjugate(top, y));
        for (int j = 0; j < later; j++)
        {
            own += Width * 3 * Row;
            Wide<T> v1 = Wide<T>.LoadRows(own), v2 = Wide<T>.LoadRows(own + Row), v3 = Wide<T>.LoadRows(own + 2 * Row);
            var gain = new Wide<T>(T.All(gainRe[j]) * scale, T.All(gainIm[j]) * scale);
            Wide<T> along = v1.TimesConjugate(u).PlusConjugate(v2, x).PlusConjugate(v3, y) * gain;
            v1.Minus(u, along).StoreRows(own);
            v2.Minus(x, along).StoreRows(own + Row);
            v3.Minus(y, along).StoreRows(own + 2 * Row);
        }
    }

    /// <summary>Writes a soliton's vector at eight times, as a complex row for each component.</summary>
    [MethodImpl(Simd.Hot)]
    private void Start<T>(int k, int index, double* jost, double* rows)
        where T : unmanaged, ISimd<T>
    {
        start.FillJost(k, index, jost);
        nint vector = (added.Count + 1) * Row;
        for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count, jost += T.Count, rows += T.Count)
        {
            var (left, right) = start.Weights<T>(k, index + lane);
            if (start.Seed is not null)
            {
                for (nint row = 0; row < vector; row += Row)
                {
                    double* ofRight = jost + vector + (row == 0 ? vector : row) - Row;
                    (left * Wide<T>.LoadRows(jost + row)).Plus(right, Wide<T>.LoadRows(ofRight)).StoreRows(rows + row);
                }
            }
            else if (added.Count == 1)
            {
                left.StoreRows(rows);
                right.StoreRows(rows + Row);
            }
            else
            {
                left.StoreRows(rows);
                (right * Wide<T>.All(start.Directions[k].X)).StoreRows(rows + Row);
                (right * Wide<T>.All(start.Directions[k].Y)).StoreRows(rows + 2 * Row);
            }
        }
    }
}
