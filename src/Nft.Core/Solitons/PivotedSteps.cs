using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>
/// Darboux steps in an order of their own at each time. The soliton whose vector lies closest to an axis goes next: its step
/// mixes the components least, so the others keep their small ones to full relative precision. Where none is close to one, as in the
/// middle of a stack, the next is the one whose vector the steps have shrunk least, as in a pivoted Cholesky factorization.
/// </summary>
/// <param name="start">The vectors.</param>
/// <param name="inDoubleDouble">Whether to work with 106 bits, at about ten times the cost.</param>
/// <param name="added">Zeros on entry, padded to whole vectors. Gets what the solitons add to the seed.</param>
internal readonly unsafe struct PivotedSteps(StartVectors start, bool inDoubleDouble, ComplexRows added) : IKernel
{
    // A step multiplies a vector by about the distance between two eigenvalues.
    private const int RenormalizeEvery = 4;

    // The ratio of its components from which a vector counts as close to an axis. Stacks keep their digits with any from 5 to 50.
    private const double CloseToAxis = 12;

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

    /// <summary>In each lane, brings the next soliton to the front. A squared length times its weight is what the steps have left of it.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Pivot<T, TNumber, TSoliton>(TSoliton* solitons, T* weights, int count)
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
        where TSoliton : unmanaged, IPivotedSoliton<TSoliton, T, TNumber>
    {
        T best = default, largest = default, longest = default, length = default;
        for (int j = 0; j < count; j++)
        {
            var (top, lower) = solitons[j].Sizes;
            T imbalance = T.Max(top, lower) / -T.Max(-top, -lower);
            best = T.IfLess(largest, imbalance, T.All(j), best);
            largest = T.IfLess(largest, imbalance, imbalance, largest);
            T left = (top + lower) * (top + lower) * weights[j];
            longest = T.IfLess(length, left, T.All(j), longest);
            length = T.IfLess(length, left, left, length);
        }

        double* chosen = stackalloc double[Simd.MaxLanes];
        T.Store(chosen, T.IfLess(largest, T.All(CloseToAxis), longest, best));
        for (int lane = 0; lane < T.Count; lane++)
        {
            double* front = (double*)solitons, other = (double*)(solitons + (int)chosen[lane]);
            ((double*)(weights + (int)chosen[lane]))[lane] = ((double*)weights)[lane];
            for (int i = lane; i < sizeof(TSoliton) / sizeof(double); i += T.Count)
            {
                (front[i], other[i]) = (other[i], front[i]);
            }
        }

        // The step multiplies a vector that it leaves alone by λj - λ*.
        Wide<T> mirrored = solitons->Eigenvalue.Conjugate();
        for (int j = 1; j < count; j++)
        {
            weights[j] /= length * (solitons[j].Eigenvalue - mirrored).Norm();
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Renormalize<T, TNumber, TSoliton>(TSoliton* solitons, T* weights, int count)
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
        where TSoliton : unmanaged, IPivotedSoliton<TSoliton, T, TNumber>
    {
        for (int j = 0; j < count; j++)
        {
            var (top, lower) = solitons[j].Sizes;
            solitons[j].Scale(TNumber.From(new(T.All(1) / (top + lower), default)));
            weights[j] *= (top + lower) * (top + lower);
        }
    }

    private void Run<T, TNumber>()
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
    {
        if (added.Count == 1)
        {
            Run<T, TNumber, PivotedSoliton<T, TNumber>.Scalar>();
        }
        else
        {
            Run<T, TNumber, PivotedSoliton<T, TNumber>.Dual>();
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Run<T, TNumber, TSoliton>()
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
        where TSoliton : unmanaged, IPivotedSoliton<TSoliton, T, TNumber>
    {
        using var scratch = Scratch.Open();
        int count = start.Count, groups = Simd.MaxLanes / T.Count;
        var all = (TSoliton*)scratch.Doubles(groups * count * sizeof(TSoliton) / sizeof(double));
        double* jost = scratch.Zeros(2 * IJostSolutions.Rows).Re;
        var weights = (T*)scratch.Doubles(count * T.Count);
        for (int block = 0; block < added.Length; block += Simd.MaxLanes)
        {
            for (int k = 0; k < count; k++)
            {
                start.FillJost(k, block, jost);
                for (int group = 0; group < groups; group++)
                {
                    all[group * count + k] = TSoliton.Start(start, k, block + group * T.Count, jost + group * T.Count);
                }
            }

            for (int group = 0; group < groups; group++)
            {
                for (int k = 0; k < count; k++)
                {
                    var (top, lower) = all[group * count + k].Sizes;
                    weights[k] = T.All(1) / ((top + lower) * (top + lower));
                }

                for (int k = 0; k < count; k++)
                {
                    TSoliton* own = all + group * count + k;
                    if (k % RenormalizeEvery == 0)
                    {
                        Renormalize<T, TNumber, TSoliton>(own, weights + k, count - k);
                    }

                    Pivot<T, TNumber, TSoliton>(own, weights + k, count - k);
                    TSoliton.Step(own, count - k, added, block + group * T.Count);
                }
            }
        }
    }
}
