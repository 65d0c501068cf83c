using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>
/// Darboux steps in an order of their own at each time. The soliton whose vector lies closest to an axis goes next: its step
/// mixes the components least, so the others keep their small ones to full relative precision.
/// </summary>
/// <param name="start">The vectors.</param>
/// <param name="inDoubleDouble">Whether to work with 106 bits, at about ten times the cost.</param>
/// <param name="added">Gets what the solitons add to the seed. It must be padded to whole vectors.</param>
internal readonly unsafe struct PivotedSteps(StartVectors start, bool inDoubleDouble, ComplexBuffer added) : IKernel
{
    // A step multiplies a vector by about the distance between two eigenvalues.
    private const int RenormalizeEvery = 4;

    public void Run<T>()
        where T : unmanaged, ISimd<T>
    {
        if (inDoubleDouble)
        {
            Run<T, DoubleDouble<T>>();
        }
        else
        {
            Run<T, PlainLanes<T>>();
        }
    }

    [MethodImpl(Simd.Inline)]
    private static T Size<T>(Wide<T> x)
        where T : unmanaged, ISimd<T> => T.Abs(x.Re) + T.Abs(x.Im);

    /// <summary>In each lane, brings the soliton whose vector is closest to an axis to the front.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Pivot<T, TNumber>(Soliton<T, TNumber>* solitons, int count)
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
    {
        T best = default, largest = default;
        for (int j = 0; j < count; j++)
        {
            T first = Size(solitons[j].First.Rounded), second = Size(solitons[j].Second.Rounded);
            T imbalance = T.Max(first, second) / -T.Max(-first, -second);
            best = T.IfLess(largest, imbalance, T.All(j), best);
            largest = T.IfLess(largest, imbalance, imbalance, largest);
        }

        double* chosen = stackalloc double[Simd.MaxLanes];
        T.Store(chosen, best);
        for (int lane = 0; lane < T.Count; lane++)
        {
            double* front = (double*)solitons, other = (double*)(solitons + (int)chosen[lane]);
            for (int i = lane; i < sizeof(Soliton<T, TNumber>) / sizeof(double); i += T.Count)
            {
                (front[i], other[i]) = (other[i], front[i]);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Renormalize<T, TNumber>(Soliton<T, TNumber>* solitons, int count)
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
    {
        for (Soliton<T, TNumber>* next = solitons; next < solitons + count; next++)
        {
            TNumber scale = TNumber.From(new(T.All(1) / (Size(next->First.Rounded) + Size(next->Second.Rounded)), default));
            next->First = TNumber.Product(next->First, scale);
            next->Second = TNumber.Product(next->Second, scale);
        }
    }

    /// <summary>2i Im λ / |u|² for a soliton's vector u, with one Newton step on the rounded reciprocal.</summary>
    [MethodImpl(Simd.Hot)]
    private static TNumber Gain<T, TNumber>(Soliton<T, TNumber>* own)
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
    {
        TNumber norm = TNumber.Dot(own->First, own->First.Conjugate(), own->Second, own->Second.Conjugate());
        TNumber guess = TNumber.From(new(T.All(1) / norm.Rounded.Re, default));
        TNumber reciprocal = TNumber.Product(guess, TNumber.From(Wide<T>.All(2)) + -TNumber.Product(norm, guess));
        return TNumber.Product(reciprocal, TNumber.From(new(default, own->Eigenvalue.Im + own->Eigenvalue.Im)));
    }

    /// <summary>
    /// Multiplies the later vectors by λj - λ + 2i Im λ (1 - P), where P projects on the first. Returns what that adds to q.
    /// In this form no entry is the difference of nearly equal numbers.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static Wide<T> Step<T, TNumber>(Soliton<T, TNumber>* own, int count)
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
    {
        TNumber gain = Gain(own), first = TNumber.Product(gain, own->First), minusEigenvalue = -TNumber.From(own->Eigenvalue);
        TNumber top = TNumber.Product(TNumber.Product(gain, own->Second), own->Second.Conjugate());
        TNumber bottom = TNumber.Product(first, own->First.Conjugate());
        TNumber upper = -TNumber.Product(first, own->Second.Conjugate()), lower = -upper.Conjugate();
        for (Soliton<T, TNumber>* later = own + 1; later < own + count; later++)
        {
            TNumber gap = TNumber.From(later->Eigenvalue) + minusEigenvalue;
            TNumber turned = TNumber.Dot(gap + top, later->First, upper, later->Second);
            later->Second = TNumber.Dot(lower, later->First, gap + bottom, later->Second);
            later->First = turned;
        }

        return upper.Rounded * Wide<T>.All(new Complex(0, 2));
    }

    [MethodImpl(Simd.Hot)]
    private void Run<T, TNumber>()
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
    {
        using var scratch = Scratch.Open();
        int count = start.Count, groups = Simd.MaxLanes / T.Count;
        var all = (Soliton<T, TNumber>*)scratch.Doubles(groups * count * sizeof(Soliton<T, TNumber>) / sizeof(double));
        double* jost = scratch.Zeros(2 * IJostSolutions.Rows).Re;
        for (int block = 0; block < added.Length; block += Simd.MaxLanes)
        {
            for (int k = 0; k < count; k++)
            {
                start.FillJost(k, block, jost);
                for (int group = 0; group < groups; group++)
                {
                    all[group * count + k] = Start<T, TNumber>(k, block + group * T.Count, jost + group * T.Count);
                }
            }

            for (int group = 0; group < groups; group++)
            {
                Wide<T> sum = default;
                for (int k = 0; k < count; k++)
                {
                    Soliton<T, TNumber>* own = all + group * count + k;
                    if (k % RenormalizeEvery == 0)
                    {
                        Renormalize(own, count - k);
                    }

                    Pivot(own, count - k);
                    sum += Step(own, count - k);
                }

                added.Store(block + group * T.Count, sum);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private Soliton<T, TNumber> Start<T, TNumber>(int k, int index, double* jost)
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
    {
        TNumber Row(int row) =>
            TNumber.From(Wide<T>.LoadRows(jost + row * Simd.ComplexRow), Wide<T>.LoadRows(jost + IJostSolutions.Rows + row * Simd.ComplexRow));

        // Rounding a weight is as harmless as rounding bk. Only the directions of φ and ψ need every digit.
        var weights = start.Weights<T>(k, index);
        TNumber left = TNumber.From(weights.Left), right = TNumber.From(weights.Right);
        return new()
        {
            Eigenvalue = start.Eigenvalues.Broadcast<T>(k),
            First = start.Seed is null ? left : TNumber.Dot(left, Row(0), right, Row(3)),
            Second = start.Seed is null ? right : TNumber.Dot(left, Row(1), right, Row(2)),
        };
    }

    /// <summary>An eigenvalue and its vector. Each lane may hold another soliton.</summary>
    private struct Soliton<T, TNumber>
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
    {
        public Wide<T> Eigenvalue;
        public TNumber First, Second;
    }
}
