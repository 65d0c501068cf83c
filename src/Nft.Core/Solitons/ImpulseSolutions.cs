using System.Runtime.CompilerServices;
using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>
/// The Jost solutions, in double-double, of a row of impulses that models the seed. Darboux steps take divided differences of the
/// solutions at close eigenvalues, so those must be exact for one and the same potential; which potential matters far less.
/// </summary>
internal sealed unsafe class ImpulseSolutions : IJostSolutions
{
    private const int Row = Simd.ComplexRow;

    private readonly ComplexBuffer eigenvalues;
    private readonly ComplexRows directions;
    private readonly List<Run> runs = [];
    private readonly double* kept;
    private readonly int times;

    // The doubles of one solution's high parts. At each time, a batch of eight eigenvalues keeps those of both, and then the low parts.
    private readonly int vector;

    /// <param name="scratch">Holds the solutions.</param>
    /// <param name="seed">The potential.</param>
    /// <param name="eigenvalues">λ as the seed sees it.</param>
    /// <param name="directions">The solitons' polarizations, where there are two.</param>
    /// <param name="times">The times, from the seed's origin. Each lies midway between two impulses.</param>
    /// <param name="spacing">The most time between impulses before the refinement.</param>
    /// <param name="refinement">Divides every spacing. The error expands in its inverse square.</param>
    /// <param name="workers">The threads.</param>
    public ImpulseSolutions(Scratch scratch, Seed seed, ReadOnlySpan<Complex> eigenvalues, Direction[] directions, EvenTimes times, double spacing,
        int refinement, Workers workers)
    {
        this.eigenvalues = scratch.Copy(eigenvalues);
        (this.times, vector) = (times.Count, (seed.Polarizations + 1) * Row);
        this.directions = scratch.Rows(2, directions.Length);
        this.directions[0].CopyFrom(Array.ConvertAll(directions, direction => direction.X));
        this.directions[1].CopyFrom(Array.ConvertAll(directions, direction => direction.Y));
        void Add(Scratch memory, double start, double length, int cells, bool isEmpty, int firstTime)
        {
            if (length > 0 && cells > 0)
            {
                int perCell = isEmpty ? 1 : checked(refinement * (int)Math.Ceiling(length / spacing));
                ComplexRows impulses = memory.ZeroRows(seed.Polarizations, checked(cells * perCell));
                FillImpulses(seed, new EvenTimes(start + length / perCell / 2, length / perCell, isEmpty ? 0 : impulses.Length), impulses);
                runs.Add(new(impulses, length / perCell, perCell, firstTime));
            }
        }

        Interval support = seed.Support;
        var (first, end) = times.Inside(support);
        (first, int last) = (Math.Clamp(first - 1, 0, times.Count - 1), Math.Min(end, times.Count - 1));
        double leadEnd = Math.Min(times.First, support.High), trailStart = Math.Max(times.Last, support.Low);
        Add(scratch, support.Low, leadEnd - support.Low, 1, isEmpty: false, Run.Unrecorded);
        Add(scratch, leadEnd, times.First - leadEnd, 1, isEmpty: true, Run.Unrecorded);
        Add(scratch, times.First, times.Step, first, isEmpty: true, 0);
        Add(scratch, times[first], times.Step, last - first, isEmpty: false, first);
        Add(scratch, times[last], times.Step, times.Count - 1 - last, isEmpty: true, last);
        Add(scratch, times.Last, trailStart - times.Last, 1, isEmpty: true, Run.Unrecorded);
        Add(scratch, trailStart, support.High - trailStart, 1, isEmpty: false, Run.Unrecorded);

        int batches = Simd.Pad(eigenvalues.Length) / Simd.MaxLanes;
        kept = scratch.Doubles(batches * times.Count * 4 * vector);
        workers.For(2 * batches, 1e3 * batches * refinement * support.Length / spacing, job => Simd.Run(new Sweep(this, job / 2, job % 2 == 1)));
    }

    [MethodImpl(Simd.Hot)]
    public void Fill(int k, int firstIndex, int stride, double* rows)
    {
        var (batch, lane) = Math.DivRem(k, Simd.MaxLanes);
        for (int i = 0; i < Simd.MaxLanes; i++)
        {
            double* entry = EntryAt(batch, Math.Min(firstIndex + i * stride, times - 1)) + lane;
            for (int row = 0; row < 2 * vector; row += Simd.MaxLanes)
            {
                (rows[row + i], rows[IJostSolutions.Rows + row + i]) = (entry[row], entry[2 * vector + row]);
            }
        }
    }

    /// <summary>q h at the times inside the seed's support.</summary>
    private static void FillImpulses(Seed seed, EvenTimes places, ComplexRows impulses)
    {
        using var scratch = Scratch.Open();
        var (first, end) = places.Inside(seed.Support);
        seed.Sample(Elementwise.Ramp(scratch, places[first], places.Step, end - first), impulses.Slice(first, end - first));
        Rowwise.Scale(impulses, places.Step);
    }

    private double* EntryAt(int batch, int time) => kept + ((long)batch * times + time) * 4 * vector;

    /// <summary>Evenly spaced impulses. Every PerCell of them lead from one time to the next, from the index FirstTime on.</summary>
    private readonly record struct Run(ComplexRows Impulses, double Spacing, int PerCell, int FirstTime)
    {
        public const int Unrecorded = -1;
    }

    /// <summary>φ from the left, or ψ from the right.</summary>
    private readonly struct Sweep(ImpulseSolutions owner, int batch, bool fromRight) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int lane = 0; lane < Simd.MaxLanes && batch * Simd.MaxLanes + lane < owner.eigenvalues.Length; lane += T.Count)
            {
                var eigenvalue = DoubleDouble<T>.From(owner.eigenvalues.Load<T>(batch * Simd.MaxLanes + lane));
                DoubleDouble<T> first = All<T>(1), second = default, third = default;
                if (fromRight && owner.directions.Length > 0)
                {
                    first = DoubleDouble<T>.From(owner.directions[0].Load<T>(batch * Simd.MaxLanes + lane));
                    second = DoubleDouble<T>.From(owner.directions[1].Load<T>(batch * Simd.MaxLanes + lane));
                }

                for (int r = 0; r < owner.runs.Count; r++)
                {
                    Run run = owner.runs[fromRight ? owner.runs.Count - 1 - r : r];
                    var halfDelay = DoubleDouble<T>.Exp(DoubleDouble<T>.Product(eigenvalue, All<T>(new Complex(0, run.Spacing))));
                    for (int n = 0, count = run.Impulses.Length; n <= count; n++)
                    {
                        if (run.FirstTime != ImpulseSolutions.Run.Unrecorded && n % run.PerCell == 0)
                        {
                            Keep(run.FirstTime + (fromRight ? count - n : n) / run.PerCell, lane, [first, second, third]);
                        }

                        if (n < count)
                        {
                            Cross(run.Impulses, fromRight ? count - 1 - n : n, halfDelay, ref first, ref second, ref third);
                        }
                    }
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private static DoubleDouble<T> All<T>(Complex value)
            where T : unmanaged, ISimd<T> => DoubleDouble<T>.From(Wide<T>.All(value));

        /// <summary>However its entries are rounded, the impulse's matrix is a multiple of a unitary one, and so belongs to some impulse.</summary>
        [MethodImpl(Simd.Hot)]
        private static void Cross<T>(Complex impulse, in DoubleDouble<T> halfDelay, ref DoubleDouble<T> u, ref DoubleDouble<T> v)
            where T : unmanaged, ISimd<T>
        {
            double angle = Math.Sqrt(impulse.Norm());
            var (sine, cosine) = Math.SinCos(angle);
            DoubleDouble<T> along = All<T>(cosine), across = All<T>(angle > 0 ? impulse * (sine / angle) : 0);
            DoubleDouble<T> delayed = DoubleDouble<T>.Product(halfDelay, v);
            v = DoubleDouble<T>.Product(halfDelay, DoubleDouble<T>.Dot(along, delayed, -across.Conjugate(), u));
            u = DoubleDouble<T>.Dot(along, u, across, delayed);
        }

        /// <summary>Cayley's form, with g = (Q/2) tan(x)/x and x = |Q|/2. It is unitary for any g, if all else has every digit.</summary>
        [MethodImpl(Simd.Hot)]
        private static void Kick<T>(Complex impulseX, Complex impulseY, ref DoubleDouble<T> u, ref DoubleDouble<T> x, ref DoubleDouble<T> y)
            where T : unmanaged, ISimd<T>
        {
            double angle = Math.Sqrt(impulseX.Norm() + impulseY.Norm()), ratio = angle > 0 ? Math.Tan(angle / 2) / angle : 0;
            DoubleDouble<T> gx = All<T>(impulseX * ratio), gy = All<T>(impulseY * ratio);
            DoubleDouble<T> norm = All<T>(1) + DoubleDouble<T>.Dot(gx, gx.Conjugate(), gy, gy.Conjugate());
            DoubleDouble<T> sum = DoubleDouble<T>.Product(u + DoubleDouble<T>.Dot(gx, x, gy, y), ComplexLanes.Over(Wide<T>.All(2), norm));
            u = sum + -u;
            x += DoubleDouble<T>.Product(-gx.Conjugate(), sum);
            y += DoubleDouble<T>.Product(-gy.Conjugate(), sum);
        }

        /// <summary>In one polarization, ψ with its components swapped is the same sweep on q*. In two, each impulse is undone.</summary>
        private void Cross<T>(ComplexRows impulses, int n, in DoubleDouble<T> halfDelay, ref DoubleDouble<T> first, ref DoubleDouble<T> second,
            ref DoubleDouble<T> third)
            where T : unmanaged, ISimd<T>
        {
            if (impulses.Count == 1)
            {
                Cross(fromRight ? Complex.Conjugate(impulses[0][n]) : impulses[0][n], halfDelay, ref first, ref second);
            }
            else if (fromRight)
            {
                third = DoubleDouble<T>.Product(halfDelay, third);
                Kick(-impulses[0][n], -impulses[1][n], ref third, ref first, ref second);
                third = DoubleDouble<T>.Product(halfDelay, third);
            }
            else
            {
                (second, third) = (DoubleDouble<T>.Product(halfDelay, second), DoubleDouble<T>.Product(halfDelay, third));
                Kick(impulses[0][n], impulses[1][n], ref first, ref second, ref third);
                (second, third) = (DoubleDouble<T>.Product(halfDelay, second), DoubleDouble<T>.Product(halfDelay, third));
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Keep<T>(int time, int lane, ReadOnlySpan<DoubleDouble<T>> components)
            where T : unmanaged, ISimd<T>
        {
            double* rows = owner.EntryAt(batch, time) + (fromRight ? owner.vector : 0) + lane;
            for (int component = 0; component < owner.vector / Row; component++, rows += Row)
            {
                components[component].High.StoreRows(rows);
                components[component].Low.StoreRows(rows + 2 * owner.vector);
            }
        }
    }
}
