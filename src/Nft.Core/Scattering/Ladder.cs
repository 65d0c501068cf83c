using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// The levels at which a panel is resolved. Level n models q as n + 1 impulses at the trapezoid rule's points; that is a symmetric
/// splitting, so its error expands in 1/n² and the levels extrapolate to order 18. These counts share most of their points, and
/// amplify rounding by less than ten.
/// </summary>
internal static class Ladder
{
    public const int Levels = 9;

    /// <summary>The number of different points of all levels.</summary>
    public const int Points = 33;

    private const int Finest = 48;

    public static readonly int[] Steps = [1, 2, 3, 4, 6, 8, 12, 16, 24];

    /// <summary>Where each level's impulses start in the list of all; one more entry ends the list.</summary>
    public static readonly int[] FirstImpulse = new int[Levels + 1];

    /// <summary>Where the points that each level adds start in <see cref="Positions"/>; one more entry ends the list.</summary>
    public static readonly int[] FirstPoint = new int[Levels + 1];

    /// <summary>The points, as fractions of a panel, in the order in which levels need them.</summary>
    public static readonly double[] Positions = new double[Points];

    /// <summary>The point of each impulse.</summary>
    public static readonly int[] PointOfImpulse = new int[85];

    /// <summary>Entry [top · Levels + level] weighs a level in the limit over levels 0 to top; it is 0 above top.</summary>
    public static readonly double[] Weights = Tabulate();

    /// <summary>The points in mirrored pairs, in the order in which levels need them. The offset is the later one's place in [-1, 1].</summary>
    public static readonly (int Late, int Early, double Offset)[] Pairs = PairPoints();

    /// <summary>The widest panel, in periods of the solution, whose top level still meets a tolerance; its error goes as the 17th power.</summary>
    public static double Periods(double tolerance) => Math.Min(1.5, 0.8 * Math.Pow(Math.Max(tolerance, 1e-14) / 1e-13, 1.0 / 17));

    /// <summary>
    /// About tan(x) / x, from x². Any odd function of an impulse's area keeps the expansion in the step squared; tan makes a constant q exact.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static T TangentRatio<T>(T square)
        where T : unmanaged, ISimd<T> => T.AddProduct(T.All(105), square, T.All(-10)) / T.AddProduct(T.All(105), square, square - T.All(45));

    /// <summary>Entry [level · count + i] is exp(2i λ[i] width / steps of the level), the gain of v from one impulse to the next.</summary>
    public static unsafe ComplexBuffer Phases(Scratch scratch, ReadOnlySpan<Complex> lambda, double width)
    {
        ComplexBuffer phases = scratch.Buffer(Levels * lambda.Length);
        for (int level = 0; level < Levels; level++)
        {
            double twiceStep = 2 * width / Steps[level];
            for (int i = 0; i < lambda.Length; i++)
            {
                double decay = lambda[i].Imaginary == 0 ? 1 : Math.Exp(-twiceStep * lambda[i].Imaginary), angle = twiceStep * lambda[i].Real;
                phases.Re[level * lambda.Length + i] = decay * Math.Cos(angle);
                phases.Im[level * lambda.Length + i] = decay * Math.Sin(angle);
            }
        }

        return phases;
    }

    private static (int Late, int Early, double Offset)[] PairPoints()
    {
        var pairs = new (int Late, int Early, double Offset)[Points / 2 + 1];
        for (int late = 0, count = 0; late < Points; late++)
        {
            for (int early = 0; early < Points && Positions[late] >= 0.5; early++)
            {
                if (Math.Abs(Positions[early] + Positions[late] - 1) < 0.5 / Finest)
                {
                    pairs[count++] = (late, early, (2 * Math.Round(Positions[late] * Finest) - Finest) / Finest);
                }
            }
        }

        return pairs;
    }

    private static double[] Tabulate()
    {
        var weights = new double[Levels * Levels];
        var pointAt = new int[Finest + 1];
        int impulses = 0, points = 0;
        for (int top = 0; top < Levels; top++)
        {
            for (int tick = 0; tick <= Finest; tick += Finest / Steps[top])
            {
                if (pointAt[tick] == 0)
                {
                    Positions[points] = (double)tick / Finest;
                    pointAt[tick] = ++points;
                }

                PointOfImpulse[impulses++] = pointAt[tick] - 1;
            }

            (FirstImpulse[top + 1], FirstPoint[top + 1]) = (impulses, points);
            double sum = 0;
            for (int level = 0; level < top; level++)
            {
                sum += weights[top * Levels + level] = Extrapolation.Weight(Steps.AsSpan(0, top + 1), level);
            }

            // An empty panel must come out as exactly 1, or its rounding builds up over thousands of them.
            weights[top * Levels + top] = 1 - sum;
        }

        return weights;
    }
}
