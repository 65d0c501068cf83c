using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>
/// Aberth's simultaneous iteration for all zeros of an <see cref="Equation"/> in a box across the real axis. Those outside count as a line of
/// one zero per unit length. Two close points move together, to the roots of a quadratic, so a double zero costs no more than a simple one.
/// </summary>
internal sealed unsafe class StripIteration
{
    private const double PairRadius = 0.1, Far = 1e150;

    // Closer than this, the values at two points no longer tell their quadratic.
    private const double Touching = 1e-10;

    private const int Patience = 60;

    private readonly Monodromy monodromy;
    private readonly Equation equation;
    private readonly Box box;
    private readonly Complex[] points, livePoints;
    private readonly MonodromyValue[] values;
    private readonly Track[] tracks;
    private readonly int[] live;
    private readonly double target;
    private int liveCount, round;

    private StripIteration(Monodromy monodromy, Equation equation, Box box, Complex[] points)
    {
        (this.monodromy, this.equation, this.box, this.points) = (monodromy, equation, box, points);
        (livePoints, values, tracks, live) = (new Complex[points.Length], new MonodromyValue[points.Length], new Track[points.Length], new int[points.Length]);
        (liveCount, target) = (points.Length, monodromy.Accuracy / 10);
        for (int k = 0; k < points.Length; k++)
        {
            (live[k], tracks[k].LastStep, points[k]) = (k, double.PositiveInfinity, Inside.Clamp(points[k]));
        }
    }

    /// <summary>The line of the outer zeros ends in a logarithm's branch point, which the points keep clear of.</summary>
    private Box Inside => box with { Reach = box.Reach - 1e-3 };

    /// <summary>A step in a different direction for each index, to break the symmetries that would hold a point on a line.</summary>
    public static Complex Offset(int index, double size) => Complex.FromPolarCoordinates(size, 2.4 * (index + 1));

    /// <summary>Moves the points to the zeros, of which the box must hold as many.</summary>
    /// <returns>How many have not settled.</returns>
    public static int Run(Monodromy monodromy, Equation equation, Box box, Complex[] points) => new StripIteration(monodromy, equation, box, points).Run();

    [MethodImpl(Simd.Hot)]
    private int Run()
    {
        for (int idle = 0; liveCount > 0 && idle < Patience + Math.Min(4 * box.Height, 2 * Patience); idle++, round++)
        {
            for (int i = 0; i < liveCount; i++)
            {
                livePoints[i] = points[live[i]];
            }

            monodromy.Evaluate(livePoints, liveCount, values);
            Simd.Run(new Repulsion(this));
            for (int i = 0; i < liveCount; i++)
            {
                PlanAlone(i);
            }

            for (int i = 0; i < liveCount; i++)
            {
                PlanWithMate(i);
            }

            int before = liveCount;
            Move();
            idle = liveCount < before ? 0 : idle;
        }

        return liveCount;
    }

    [MethodImpl(Simd.Hot)]
    private void PlanAlone(int index)
    {
        ref Track track = ref tracks[live[index]];
        Complex point = livePoints[index], ratio = (box.Reach - point) / (box.Reach + point);
        var (value, slope) = equation.At(values[index]);
        track.Rest = slope / value - track.Rest - new Complex(Math.Log(ratio.Norm()) / 2, ratio.Phase);
        track.Step = Correction(track.Rest);
        track.Room = Math.Min(1, track.Nearest);
    }

    [MethodImpl(Simd.Hot)]
    private void PlanWithMate(int index)
    {
        int k = live[index];
        ref Track own = ref tracks[k], mate = ref tracks[own.Mate];
        if (own.Mate <= k || mate.IsSettled || mate.Mate != k || own.Nearest > 2 * PairRadius)
        {
            return;
        }

        Complex half = (points[k] - points[own.Mate]) / 2;
        bool isTouching = own.Nearest < Touching;
        Gap? linear = equation.StepsToGap(values[index]);
        double reach = linear is { } steps ? Math.Max(steps.Center.Norm(), steps.Half.Norm()) : double.PositiveInfinity;
        Gap next;
        if (reach < (isTouching ? PairRadius * PairRadius : target))
        {
            next = new(half + linear!.Value.Center, linear.Value.Half);
            own.Room = mate.Room = reach < target ? double.PositiveInfinity : 0;
        }
        else if (isTouching)
        {
            next = new(0, Offset(round, 100 * Touching));
            own.Room = mate.Room = 0;
        }
        else if (Math.Max(own.Step.Norm(), mate.Step.Norm()) < PairRadius * PairRadius)
        {
            Complex pole = 0.5 / half, first = -Correction(own.Rest + pole), second = -Correction(mate.Rest - pole);
            Complex sum = -2 * half * (first + second) / (2 * half - first + second), center = sum / 2;
            next = new(center, Complex.Sqrt((center - half) * (center - half) - first * (2 * half - sum)));
        }
        else
        {
            return;
        }

        Complex nextHalf = (next.Half * Complex.Conjugate(half)).Real < 0 ? -next.Half : next.Half;
        if (Complex.IsFinite(next.Center + nextHalf))
        {
            (own.Step, mate.Step) = (next.Center + nextHalf - half, next.Center - nextHalf + half);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Move()
    {
        // A step that no longer shrinks is rounding. That is larger at a multiple zero, and in a strong signal.
        double stall = round < Patience / 2 ? 1e-7 : 1e-4, rounding = 4e-16 * box.Reach;
        int kept = 0;
        for (int i = 0; i < liveCount; i++)
        {
            int k = live[i];
            ref Track track = ref tracks[k];
            double size = Math.Sqrt(track.Step.Norm());
            points[k] = Inside.Clamp(points[k] + track.Step / Math.Max(1, size / box.Height));
            track.IsSettled = size * size < target * track.Room || size < rounding || (size >= track.LastStep && size < stall);
            track.LastStep = size;
            live[kept] = k;
            kept += track.IsSettled ? 0 : 1;
        }

        liveCount = kept;
    }

    /// <summary>The step to the one zero that explains a logarithmic derivative. A point that sits on a zero stays.</summary>
    [MethodImpl(Simd.Inline)]
    private static Complex Correction(Complex slope) => Complex.IsFinite(slope) ? Complex.Conjugate(slope) * (-1 / (slope.Norm() + 1e-300)) : 0;

    private struct Track
    {
        /// <summary>The other points' share of the logarithmic derivative, and then all that they and the outer zeros leave of it.</summary>
        public Complex Rest;

        public Complex Step;

        /// <summary>The distance to the mate, which is the nearest point.</summary>
        public double Nearest;

        /// <summary>The step leaves an error of its square over this.</summary>
        public double Room;

        public double LastStep;

        public int Mate;

        public bool IsSettled;
    }

    /// <summary>Sums 1 / (λ - λj) over the other points for a vector of live ones at a time, and finds their mates.</summary>
    private readonly struct Repulsion(StripIteration owner) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            using var scratch = Scratch.Open();
            int count = owner.liveCount;
            ComplexBuffer own = scratch.Copy(owner.livePoints.AsSpan(0, count)), sums = scratch.Buffer(count);
            double* indices = scratch.Doubles(count), distances = scratch.Doubles(count);
            for (int i = 0; i < count; i++)
            {
                indices[i] = owner.live[i];
            }

            Complex[] points = owner.points;
            for (int i = 0; i < count; i += T.Count)
            {
                Wide<T> point = own.Load<T>(i), sum = default;
                T index = T.Load(indices + i), mate = index, nearest = T.All(Far), other = default, one = T.All(1);
                foreach (Complex neighbor in points)
                {
                    Wide<T> apart = point - Wide<T>.All(neighbor);
                    T norm = T.IfLess(T.Abs(index - other), one, T.All(Far), apart.Norm());
                    sum = sum.Plus(apart, one / (norm + T.All(1 / Far)));
                    mate = T.IfLess(norm, nearest, other, mate);
                    nearest = T.IfLess(norm, nearest, norm, nearest);
                    other += one;
                }

                sums.Store(i, sum.Conjugate());
                T.Store(indices + i, mate);
                T.Store(distances + i, T.Sqrt(nearest));
            }

            for (int i = 0; i < count; i++)
            {
                ref Track track = ref owner.tracks[owner.live[i]];
                (track.Rest, track.Nearest, track.Mate) = (sums[i], distances[i], (int)indices[i]);
            }
        }
    }
}
