using System.Runtime.CompilerServices;
using Nft.Potentials;
using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>
/// The Jost solutions, in double-double, of a row of impulses that models the seed. Darboux steps take divided differences of the
/// solutions at close eigenvalues, so those must be exact for one and the same potential; which potential matters far less.
/// </summary>
internal sealed unsafe class ImpulseSolutions : IJostSolutions
{
    // At each time, a batch of eight eigenvalues keeps what Fill writes for eight times.
    private const int Entry = 2 * IJostSolutions.Rows;

    private readonly ComplexBuffer eigenvalues;
    private readonly List<Run> runs = [];
    private readonly double* kept;
    private readonly int times;

    /// <param name="scratch">Holds the solutions.</param>
    /// <param name="seed">The potential.</param>
    /// <param name="eigenvalues">λ as the seed sees it.</param>
    /// <param name="times">The times, from the seed's origin. Each lies midway between two impulses.</param>
    /// <param name="spacing">The most time between impulses before the refinement.</param>
    /// <param name="refinement">Divides every spacing. The error expands in its inverse square.</param>
    /// <param name="workers">The threads.</param>
    public ImpulseSolutions(Scratch scratch, Potential seed, ReadOnlySpan<Complex> eigenvalues, EvenTimes times, double spacing, int refinement,
        Workers workers)
    {
        this.eigenvalues = scratch.Copy(eigenvalues);
        this.times = times.Count;
        void Add(Scratch memory, double start, double length, int cells, bool isEmpty, int firstTime)
        {
            if (length > 0 && cells > 0)
            {
                int perCell = isEmpty ? 1 : checked(refinement * (int)Math.Ceiling(length / spacing));
                ComplexBuffer impulses = memory.Zeros(checked(cells * perCell));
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
        kept = scratch.Doubles(batches * times.Count * Entry);
        workers.For(2 * batches, 1e3 * batches * refinement * support.Length / spacing, job => Simd.Run(new Sweep(this, job / 2, job % 2 == 1)));
    }

    [MethodImpl(Simd.Hot)]
    public void Fill(int k, int firstIndex, int stride, double* rows)
    {
        var (batch, lane) = Math.DivRem(k, Simd.MaxLanes);
        for (int i = 0; i < Simd.MaxLanes; i++)
        {
            double* entry = EntryAt(batch, Math.Min(firstIndex + i * stride, times - 1)) + lane;
            for (int row = 0; row < Entry; row += Simd.MaxLanes)
            {
                rows[row + i] = entry[row];
            }
        }
    }

    /// <summary>q h at the times inside the seed's support.</summary>
    private static void FillImpulses(Potential seed, EvenTimes places, ComplexBuffer impulses)
    {
        using var scratch = Scratch.Open();
        var (first, end) = places.Inside(seed.Support);
        seed.Sample(Elementwise.Ramp(scratch, places[first], places.Step, end - first), impulses.Slice(first, end - first));
        Elementwise.Scale(impulses, places.Step);
    }

    private double* EntryAt(int batch, int time) => kept + ((long)batch * times + time) * Entry;

    /// <summary>Evenly spaced impulses. Every PerCell of them lead from one time to the next, from the index FirstTime on.</summary>
    private readonly record struct Run(ComplexBuffer Impulses, double Spacing, int PerCell, int FirstTime)
    {
        public const int Unrecorded = -1;
    }

    /// <summary>φ from the left, or ψ from the right, which with its components swapped is the same sweep on q*.</summary>
    private readonly struct Sweep(ImpulseSolutions owner, int batch, bool fromRight) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int lane = 0; lane < Simd.MaxLanes && batch * Simd.MaxLanes + lane < owner.eigenvalues.Length; lane += T.Count)
            {
                var eigenvalue = DoubleDouble<T>.From(owner.eigenvalues.Load<T>(batch * Simd.MaxLanes + lane));
                DoubleDouble<T> u = All<T>(1), v = default;
                for (int r = 0; r < owner.runs.Count; r++)
                {
                    Run run = owner.runs[fromRight ? owner.runs.Count - 1 - r : r];
                    var halfDelay = DoubleDouble<T>.Exp(DoubleDouble<T>.Product(eigenvalue, All<T>(new Complex(0, run.Spacing))));
                    for (int n = 0, count = run.Impulses.Length; n <= count; n++)
                    {
                        if (run.FirstTime != ImpulseSolutions.Run.Unrecorded && n % run.PerCell == 0)
                        {
                            Keep(run.FirstTime + (fromRight ? count - n : n) / run.PerCell, lane, u, v);
                        }

                        if (n < count)
                        {
                            Cross(fromRight ? Complex.Conjugate(run.Impulses[count - 1 - n]) : run.Impulses[n], halfDelay, ref u, ref v);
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

        [MethodImpl(Simd.Hot)]
        private void Keep<T>(int time, int lane, in DoubleDouble<T> u, in DoubleDouble<T> v)
            where T : unmanaged, ISimd<T>
        {
            double* rows = owner.EntryAt(batch, time) + (fromRight ? 2 * Simd.ComplexRow : 0) + lane;
            u.High.StoreRows(rows);
            v.High.StoreRows(rows + Simd.ComplexRow);
            u.Low.StoreRows(rows + IJostSolutions.Rows);
            v.Low.StoreRows(rows + IJostSolutions.Rows + Simd.ComplexRow);
        }
    }
}
