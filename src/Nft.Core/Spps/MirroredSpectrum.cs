using System.Runtime.CompilerServices;
using Nft.Peeling;
using Nft.Vectors;

namespace Nft.Spps;

/// <summary>
/// The b of q*(-t) in two polarizations. It is a (M^-† b)*, where M†M = I - κbb†, and M is 1 at ξ = ∞ and has an analytic inverse above the
/// axis. In one polarization M is a. Wilson's iteration finds it: M ← (I + [M^-† (I - κbb†) M^-1 - I]₊) M, where ₊ keeps the causal part.
/// </summary>
internal static class MirroredSpectrum
{
    // The steps first halve the defect, from as much as the square of the largest or the least |a|, and then square it.
    private const int MaxSteps = 70;
    private const double LastDefect = 1e-8;

    /// <summary>Replaces b by the mirrored one. Both it and a are on an even grid of the circle, of whole vectors, that starts at ξ = ∞.</summary>
    public static void Replace(ComplexRows b, ComplexBuffer a, Workers workers)
    {
        using var scratch = Scratch.Open();
        ComplexRows factor = scratch.ZeroRows(4, b.Length), defect = scratch.Rows(4, b.Length);
        double largest = Elementwise.Measure(a).Peak, size = double.PositiveInfinity;
        factor[0].Reals.Fill(largest);
        factor[3].Reals.Fill(largest);
        for (int step = 0; step < MaxSteps && size > LastDefect; step++)
        {
            workers.ThrowIfCanceled();
            Simd.Run(new Defect(factor, b, a, defect));
            size = Rowwise.Measure(defect).Peak;
            OuterFunction.KeepCausal(defect[0]);
            OuterFunction.KeepCausal(defect[1]);
            OuterFunction.KeepCausal(defect[3]);
            Simd.Run(new Update(factor, defect));
        }

        Simd.Run(new Mirror(factor, b, a));
    }

    /// <summary>M^-† v at an index, for M stored row by row.</summary>
    [MethodImpl(Simd.Hot)]
    private static (Wide<T> X, Wide<T> Y) Divide<T>(ComplexRows m, int i, Wide<T> x, Wide<T> y)
        where T : unmanaged, ISimd<T>
    {
        Wide<T> m11 = m[0].Load<T>(i), m12 = m[1].Load<T>(i), m21 = m[2].Load<T>(i), m22 = m[3].Load<T>(i), determinant = (m11 * m22).Minus(m12, m21);
        Wide<T> scale = determinant * (T.All(1) / determinant.Norm());
        return (x.TimesConjugate(m22).MinusConjugate(y, m21) * scale, y.TimesConjugate(m11).MinusConjugate(x, m12) * scale);
    }

    /// <summary>The matrix in brackets, with its upper corner in both corners. I - κbb† is |a|² along b and 1 across it, so nothing cancels.</summary>
    private readonly struct Defect(ComplexRows factor, ComplexRows b, ComplexBuffer a, ComplexRows defect) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            T one = T.All(1), faint = T.All(1e-200);
            for (int i = 0; i < b.Length; i += T.Count)
            {
                // Where b is zero any direction serves.
                T norm = b.Norm<T>(i), scale = T.IfLess(norm, faint, default, one / T.Sqrt(norm)), modulus = T.Sqrt(a.Load<T>(i).Norm());
                Wide<T> x = b[0].Load<T>(i) * scale + new Wide<T>(T.IfLess(norm, faint, one, default), default), y = b[1].Load<T>(i) * scale;
                var along = Divide(factor, i, x * modulus, y * modulus);
                var across = Divide(factor, i, new(-y.Re, y.Im), x.Conjugate());
                Wide<T> corner = along.X.TimesConjugate(along.Y).PlusConjugate(across.X, across.Y);
                defect[0].Store(i, new Wide<T>(along.X.Norm() + across.X.Norm() - one, default));
                defect[1].Store(i, corner);
                defect[2].Store(i, corner);
                defect[3].Store(i, new Wide<T>(along.Y.Norm() + across.Y.Norm() - one, default));
            }
        }
    }

    /// <summary>The defect is Hermitian, so the causal part of its lower corner is the conjugate of what the upper one's leaves.</summary>
    private readonly struct Update(ComplexRows factor, ComplexRows causal) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < factor.Length; i += T.Count)
            {
                Wide<T> upper = causal[1].Load<T>(i), lower = (causal[2].Load<T>(i) - upper).Conjugate();
                for (int column = 0; column < 2; column++)
                {
                    Wide<T> top = factor[column].Load<T>(i), bottom = factor[2 + column].Load<T>(i);
                    factor[column].Store(i, top.Plus(causal[0].Load<T>(i), top).Plus(upper, bottom));
                    factor[2 + column].Store(i, bottom.Plus(lower, top).Plus(causal[3].Load<T>(i), bottom));
                }
            }
        }
    }

    /// <summary>M and a are known up to a constant unitary factor, which is their value at ξ = ∞.</summary>
    private readonly struct Mirror(ComplexRows factor, ComplexRows b, ComplexBuffer a) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < b.Length; i += T.Count)
            {
                var (x, y) = Divide(factor, i, b[0].Load<T>(i), b[1].Load<T>(i));
                Wide<T> outer = a.Load<T>(i).TimesConjugate(a.Broadcast<T>(0));
                for (int row = 0; row < 2; row++)
                {
                    b[row].Store(i, factor[row].Broadcast<T>(0).TimesConjugate(x).PlusConjugate(factor[2 + row].Broadcast<T>(0), y) * outer);
                }
            }
        }
    }
}
