using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// The kernels of a <see cref="PanelGroup"/> of one polarization. With (u, v) the solution times exp(iλt), an impulse Q maps it to
/// (u + Qv, v - κQ*u), up to a real factor that is folded into the level's weight.
/// </summary>
internal static unsafe class ScalarImpulses
{
    private const int Row = Simd.ComplexRow;

    /// <summary>Writes a level's impulses and that factor, from q at the ladder's points.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Form<T>(in PanelGroup group, int level, ComplexBuffer samples, double kappa)
        where T : unmanaged, ISimd<T>
    {
        int first = Ladder.FirstImpulse[level], last = Ladder.FirstImpulse[level + 1] - 1;
        double step = group.Width / Ladder.Steps[level];
        T sign = T.All(kappa), one = T.All(1);
        ComplexBuffer values = samples;
        int[] pointOfImpulse = Ladder.PointOfImpulse;
        for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
        {
            T determinant = one, whole = T.All(step), half = T.All(step / 2);
            double* impulses = group.Impulses + lane, duals = group.Duals + lane;
            for (int impulse = first; impulse <= last; impulse++)
            {
                Wide<T> area = values.Load<T>(pointOfImpulse[impulse] * Simd.MaxLanes + lane) * (impulse == first || impulse == last ? half : whole);
                Wide<T> q = area * Ladder.TangentRatio(sign * area.Norm());
                determinant = T.AddProduct(determinant, determinant, sign * q.Norm());
                (q * sign).StoreRows(duals + impulse * Row);
                q.StoreRows(impulses + impulse * Row);
            }

            T.Store(group.Weights + level * Simd.MaxLanes + lane, one / T.Sqrt(determinant));
        }
    }

    /// <summary>
    /// Carries (1, 0) across every panel at one level, for an even number of λ. For each in turn, writes a complex row of u and one of a
    /// share of v.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Cross<T>(in PanelGroup group, int level, ComplexBuffer phases, double shareOfV, double* results)
        where T : unmanaged, ISimd<T>
    {
        int count = phases.Length / Ladder.Levels;
        nint toDual = (nint)(group.Duals - group.Impulses);
        double* first = group.Impulses + Ladder.FirstImpulse[level] * Row, end = group.Impulses + Ladder.FirstImpulse[level + 1] * Row;
        for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
        {
            for (int i = 0; i < count; i += 2)
            {
                double* impulse = first + lane;
                Wide<T> z0 = phases.Broadcast<T>(level * count + i), z1 = phases.Broadcast<T>(level * count + i + 1);
                Wide<T> u0 = new(T.All(1), default);
                Wide<T> v0 = new(-T.Load(impulse + toDual), T.Load(impulse + toDual + Simd.MaxLanes)), u1 = u0, v1 = v0;
                for (impulse += Row; impulse < end; impulse += Row)
                {
                    Wide<T> q = Wide<T>.LoadRows(impulse), dual = Wide<T>.LoadRows(impulse + toDual), w0 = v0 * z0, w1 = v1 * z1;
                    v0 = w0.MinusConjugate(u0, dual);
                    u0 = u0.Plus(q, w0);
                    v1 = w1.MinusConjugate(u1, dual);
                    u1 = u1.Plus(q, w1);
                }

                T weight = T.Load(group.Weights + level * Simd.MaxLanes + lane), weightOfV = weight * T.All(shareOfV);
                double* result = results + 2 * i * Row + lane;
                (u0 * weight).StoreRows(result);
                (v0 * weightOfV).StoreRows(result + Row);
                (u1 * weight).StoreRows(result + 2 * Row);
                (v1 * weightOfV).StoreRows(result + 3 * Row);
            }
        }
    }

    /// <summary>
    /// One level's u and then v as polynomials in the gain of v over a step. Each step moves v up a power, so its start moves down.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void MultiplyOut<T>(double* impulse, double* dual, int steps, double* u)
        where T : unmanaged, ISimd<T>
    {
        new Wide<T>(T.All(1), default).StoreRows(u);
        double* v = u + PanelGroup.PolynomialDoubles + steps * Row;
        for (nint last = 0; last <= steps * Row; last += Row, v -= Row)
        {
            Wide<T> q = Wide<T>.LoadRows(impulse + last), r = Wide<T>.LoadRows(dual + last);
            new Wide<T>(-r.Re, r.Im).StoreRows(v);
            for (nint power = Row; power < last; power += Row)
            {
                Wide<T> own = Wide<T>.LoadRows(u + power), other = Wide<T>.LoadRows(v + power);
                own.Plus(q, other).StoreRows(u + power);
                other.MinusConjugate(own, r).StoreRows(v + power);
            }

            if (last > 0)
            {
                (q * Wide<T>.LoadRows(v + last)).StoreRows(u + last);
            }
        }
    }
}
