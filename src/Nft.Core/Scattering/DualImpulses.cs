using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// An impulse Q of two polarizations, as g = (Q/2) tan(x)/x with x² = κ|Q|²/4. With S = 2 (u + g·w) / (1 + κ|g|²), it maps (u, w) to
/// (S - u, w - κg*S). The scalar step would shrink the polarization that is orthogonal to Q, which spoils the extrapolation.
/// </summary>
/// <remarks>u gets only its change, since the rounding of a factor near 2 would be several times that of u itself.</remarks>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct DualImpulse<T>(Wide<T> gx, Wide<T> gy, T loss, T signedGain)
    where T : unmanaged, ISimd<T>
{
    private const int Lanes = Simd.MaxLanes;

    /// <summary>The impulses of neighboring panels.</summary>
    [MethodImpl(Simd.Inline)]
    public static DualImpulse<T> Load(double* rows) =>
        new(Wide<T>.LoadRows(rows), Wide<T>.LoadRows(rows + 2 * Lanes), T.Load(rows + 4 * Lanes), T.Load(rows + 5 * Lanes));

    /// <summary>The impulse of one panel in every lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static DualImpulse<T> Broadcast(double* rows) => new(
        new(T.All(rows[0]), T.All(rows[Lanes])), new(T.All(rows[2 * Lanes]), T.All(rows[3 * Lanes])), T.All(rows[4 * Lanes]), T.All(rows[5 * Lanes]));

    [MethodImpl(Simd.Inline)]
    public DualImpulse<T> Inverse() => new(new(-gx.Re, -gx.Im), new(-gy.Re, -gy.Im), loss, signedGain);

    [MethodImpl(Simd.Inline)]
    public void Store(double* rows)
    {
        gx.StoreRows(rows);
        gy.StoreRows(rows + 2 * Lanes);
        T.Store(rows + 4 * Lanes, loss);
        T.Store(rows + 5 * Lanes, signedGain);
    }

    [MethodImpl(Simd.Inline)]
    public void Apply(ref Wide<T> u, ref Wide<T> x, ref Wide<T> y)
    {
        Wide<T> scattered = (gx * x).Plus(gy, y), sum = u + scattered, signed = sum * signedGain;
        u = u.Plus(scattered.Plus(sum, loss), T.All(2));
        x = x.MinusConjugate(signed, gx);
        y = y.MinusConjugate(signed, gy);
    }
}

/// <summary>The kernels of a <see cref="PanelGroup"/> of two polarizations. They mirror <see cref="ScalarImpulses"/>.</summary>
internal static unsafe class DualImpulses
{
    /// <summary>The memory of one <see cref="DualImpulse{T}"/> for each panel of a group.</summary>
    public const int Doubles = 3 * Row;

    private const int Row = Simd.ComplexRow;

    [MethodImpl(Simd.Hot)]
    public static void Form<T>(in PanelGroup group, int level, ComplexBuffer x, ComplexBuffer y, double kappa)
        where T : unmanaged, ISimd<T>
    {
        int first = Ladder.FirstImpulse[level], last = Ladder.FirstImpulse[level + 1] - 1;
        double step = group.Width / Ladder.Steps[level];
        T sign = T.All(kappa), one = T.All(1), inner = T.All(step / 2), outer = T.All(step / 4);
        int[] pointOfImpulse = Ladder.PointOfImpulse;
        for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
        {
            double* impulses = group.Impulses + lane;
            for (int impulse = first; impulse <= last; impulse++)
            {
                int point = pointOfImpulse[impulse] * Simd.MaxLanes + lane;
                T length = impulse == first || impulse == last ? outer : inner;
                Wide<T> halfX = x.Load<T>(point) * length, halfY = y.Load<T>(point) * length;
                T square = sign * (halfX.Norm() + halfY.Norm()), ratio = Ladder.TangentRatio(square);
                T strength = square * ratio * ratio, inverse = one / (one + strength);
                new DualImpulse<T>(halfX * ratio, halfY * ratio, -strength * inverse, (inverse + inverse) * sign).Store(impulses + impulse * Doubles);
            }

            T.Store(group.Weights + level * Simd.MaxLanes + lane, one);
        }
    }

    [MethodImpl(Simd.Hot)]
    public static void Cross<T>(in PanelGroup group, int level, ComplexBuffer phases, double shareOfV, double* results)
        where T : unmanaged, ISimd<T>
    {
        int count = phases.Length / Ladder.Levels;
        double* first = group.Impulses + Ladder.FirstImpulse[level] * Doubles, end = group.Impulses + Ladder.FirstImpulse[level + 1] * Doubles;
        for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
        {
            for (int i = 0; i < count; i++)
            {
                Wide<T> z = phases.Broadcast<T>(level * count + i), u = new(T.All(1), default), x = default, y = default;
                for (double* impulse = first + lane; impulse < end; impulse += Doubles)
                {
                    x *= z;
                    y *= z;
                    DualImpulse<T>.Load(impulse).Apply(ref u, ref x, ref y);
                }

                new Triple<T>(u, x * T.All(shareOfV), y * T.All(shareOfV)).Store(results + 3 * i * Row + lane);
            }
        }
    }

    /// <summary>As the scalar one, for any column of the matrix.</summary>
    [MethodImpl(Simd.Hot)]
    public static void MultiplyOut<T>(double* impulses, int steps, int column, double* u)
        where T : unmanaged, ISimd<T>
    {
        const int ToY = PanelGroup.PolynomialDoubles;
        double* x = u + PanelGroup.PolynomialDoubles + steps * Row;
        new Wide<T>(T.All(column == 0 ? 1 : 0), default).StoreRows(u);
        new Wide<T>(T.All(column == 1 ? 1 : 0), default).StoreRows(x);
        new Wide<T>(T.All(column == 2 ? 1 : 0), default).StoreRows(x + ToY);
        for (nint last = 0; last <= steps * Row; last += Row, x -= Row, impulses += Doubles)
        {
            if (last > 0)
            {
                default(Wide<T>).StoreRows(u + last);
                default(Wide<T>).StoreRows(x);
                default(Wide<T>).StoreRows(x + ToY);
            }

            DualImpulse<T> impulse = DualImpulse<T>.Load(impulses);
            for (nint power = 0; power <= last; power += Row)
            {
                Wide<T> own = Wide<T>.LoadRows(u + power), first = Wide<T>.LoadRows(x + power), second = Wide<T>.LoadRows(x + ToY + power);
                impulse.Apply(ref own, ref first, ref second);
                own.StoreRows(u + power);
                first.StoreRows(x + power);
                second.StoreRows(x + ToY + power);
            }
        }
    }
}
