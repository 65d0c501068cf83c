using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>
/// Darboux steps in an order of their own at each time. The soliton whose vector lies closest to an axis goes next: its step
/// mixes the components least, so the others keep their small ones to full relative precision.
/// </summary>
/// <param name="start">The vectors.</param>
/// <param name="inDoubleDouble">Whether to work with 106 bits, at about ten times the cost.</param>
/// <param name="added">Zeros on entry, padded to whole vectors. Gets what the solitons add to the seed.</param>
internal readonly unsafe struct PivotedSteps(StartVectors start, bool inDoubleDouble, ComplexRows added) : IKernel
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

    /// <summary>In each lane, brings the soliton whose vector is closest to an axis to the front.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Pivot<T, TNumber, TSoliton>(TSoliton* solitons, int count)
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
        where TSoliton : unmanaged, IPivotedSoliton<TSoliton, T, TNumber>
    {
        T best = default, largest = default;
        for (int j = 0; j < count; j++)
        {
            var (top, lower) = solitons[j].Sizes;
            T imbalance = T.Max(top, lower) / -T.Max(-top, -lower);
            best = T.IfLess(largest, imbalance, T.All(j), best);
            largest = T.IfLess(largest, imbalance, imbalance, largest);
        }

        double* chosen = stackalloc double[Simd.MaxLanes];
        T.Store(chosen, best);
        for (int lane = 0; lane < T.Count; lane++)
        {
            double* front = (double*)solitons, other = (double*)(solitons + (int)chosen[lane]);
            for (int i = lane; i < sizeof(TSoliton) / sizeof(double); i += T.Count)
            {
                (front[i], other[i]) = (other[i], front[i]);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Renormalize<T, TNumber, TSoliton>(TSoliton* solitons, int count)
        where T : unmanaged, ISimd<T>
        where TNumber : unmanaged, IComplexLanes<TNumber, T>
        where TSoliton : unmanaged, IPivotedSoliton<TSoliton, T, TNumber>
    {
        for (TSoliton* next = solitons; next < solitons + count; next++)
        {
            var (top, lower) = next->Sizes;
            next->Scale(TNumber.From(new(T.All(1) / (top + lower), default)));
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
                    TSoliton* own = all + group * count + k;
                    if (k % RenormalizeEvery == 0)
                    {
                        Renormalize<T, TNumber, TSoliton>(own, count - k);
                    }

                    Pivot<T, TNumber, TSoliton>(own, count - k);
                    TSoliton.Step(own, count - k, added, block + group * T.Count);
                }
            }
        }
    }
}
