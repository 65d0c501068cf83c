using System.Runtime.CompilerServices;
using Nft.Interpolation;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// A <see cref="PanelChain"/> with each panel's transfer matrix tabulated as a polynomial in λ, which takes a fifth of the
/// operations of its impulses. The table leaves out the free solution, so that an empty panel is exact. Which entries it holds is up to
/// <see cref="ScalarPanels"/> and <see cref="DualPanels"/>.
/// </summary>
internal sealed unsafe class PanelTable
{
    private const int Row = Simd.ComplexRow;

    // The share of a panel's budget that cutting its polynomial may take, and the size of a term that is lost in rounding.
    private const double CutShare = 0.1, Negligible = 2e-17;

    private readonly Ellipse region;
    private readonly RunTable[] runs;

    /// <param name="scratch">Holds the table for as long as it is open.</param>
    /// <param name="chain">The panels.</param>
    /// <param name="region">Holds all λ to come.</param>
    /// <param name="tolerance">The sum of the errors allowed to the panels.</param>
    /// <param name="workers">The threads.</param>
    public PanelTable(Scratch scratch, PanelChain chain, Ellipse region, double tolerance, Workers workers)
    {
        (Chain, this.region, CutError) = (chain, region, Math.Max(CutShare * tolerance / chain.Panels, Negligible));
        (runs, Polarizations) = (new RunTable[chain.Runs.Length], chain.Groups[0].Polarizations);
        int entries = Polarizations == 1 ? ScalarPanels.Entries : DualPanels.Entries;
        for (int index = 0, firstGroup = 0; index < runs.Length; firstGroup += chain.Runs[index++].Groups)
        {
            PanelRun run = chain.Runs[index];
            int terms = region.TermsFor(run.Width, CutError / 4);
            double* coefficients = scratch.Doubles(checked(run.Groups * Simd.MaxLanes * terms * 2 * entries));
            runs[index] = new RunTable(run, terms, entries, coefficients, new int[run.Groups]);
            Tabulate(runs[index], firstGroup, workers);
        }
    }

    public PanelChain Chain { get; }

    public int Polarizations { get; }

    public int Panels => Chain.Panels;

    /// <summary>What the table adds to each panel's error.</summary>
    public double CutError { get; }

    /// <summary>The sum of the panels' errors.</summary>
    public double Error => Chain.Error + Chain.Panels * CutError;

    /// <summary>The vector operations of one <see cref="Sweep"/>.</summary>
    public double Cost => (Polarizations == 1 ? 300.0 : 1300.0) * Chain.Panels;

    /// <summary>
    /// Carries φ exp(iλt) from the left, or ψ exp(-iλt) with its components swapped from the right, for up to eight λ. A record of one
    /// boundary keeps only the far end, where u is a(λ). From the right, two polarizations carry the row χ with a = χ·φ, and in two more
    /// records the rows that start as the other unit vectors, kept orthogonal to χ. From the left, one polarization with two records of
    /// one boundary gives both columns of the transfer matrix times exp(iλt). Only that form holds for a defocusing chain.
    /// </summary>
    public void Sweep(ReadOnlySpan<Complex> lambda, bool fromRight, params ReadOnlySpan<JostRecord> records) =>
        Simd.Run(new Walk(this, lambda, fromRight, records));

    private void Tabulate(RunTable table, int firstGroup, Workers workers)
    {
        const int GroupsInJob = 32;
        using var scratch = Scratch.Open();
        Complex[] nodes = region.Nodes(table.Terms);
        ComplexBuffer analysis = region.Analysis(scratch, nodes.Length), waves = scratch.Buffer(nodes.Length * Ladder.Points);
        Simd.Run(new Waves(analysis, scratch.Copy(nodes), table.Run.Width, waves));
        workers.For((table.Run.Groups + GroupsInJob - 1) / GroupsInJob, 1e3 * table.Terms * table.Run.Groups, job =>
        {
            using var temporary = Scratch.Open();
            double* lattice = temporary.Doubles(PanelGroup.LatticeDoubles + 2 * Row);
            for (int group = job * GroupsInJob; group < Math.Min(table.Run.Groups, (job + 1) * GroupsInJob); group++)
            {
                Simd.Run(new Fit(Chain.Groups[firstGroup + group], waves, lattice, table, group, CutError / 4));
            }
        });
    }

    /// <summary>The coefficients of a run's panels, and how many terms matter in each group.</summary>
    private readonly struct RunTable(PanelRun run, int terms, int entries, double* coefficients, int[] kept)
    {
        public PanelRun Run => run;

        public int Terms => terms;

        public int Entries => entries;

        public int[] Kept => kept;

        [MethodImpl(Simd.Inline)]
        public double* Panel(int index) => coefficients + (nint)index * terms * 2 * entries;
    }

    /// <summary>Entry [k · points + p] is coefficient k of exp(iλL(2x - 1)), for the ladder's point x.</summary>
    private readonly struct Waves(ComplexBuffer analysis, ComplexBuffer nodes, double width, ComplexBuffer waves) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            using var scratch = Scratch.Open();
            int count = nodes.Length;
            ComplexBuffer values = scratch.Buffer(count);
            for (int point = 0; point < Ladder.Points; point++)
            {
                T delay = T.All(width * (2 * Ladder.Positions[point] - 1));
                for (int j = 0; j < count; j += T.Count)
                {
                    Wide<T> node = nodes.Load<T>(j);
                    T size = T.IfLess(T.Indices + T.All(j), T.All(count), T.Exp(-node.Im * delay), default);
                    values.Store(j, Wide<T>.Cis(node.Re * delay) * size);
                }

                for (int k = 0; k < count; k++)
                {
                    Wide<T> sum = default;
                    for (int j = 0; j < count; j += T.Count)
                    {
                        sum = sum.Plus(analysis.Load<T>(k * count + j), values.Load<T>(j));
                    }

                    waves[k * Ladder.Points + point] = sum.Sum();
                }
            }
        }
    }

    private readonly struct Fit(PanelGroup group, ComplexBuffer waves, double* lattice, RunTable table, int index, double cut) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            int columns = group.Polarizations == 1 ? 1 : 3, kept = 0;
            group.Expand<T>(lattice, columns);
            for (int column = 0; column < columns; column++)
            {
                // The free solution is on the diagonal: at the point x = 0 for u, and x = 1 for the others.
                double* free = lattice + 4 * column * PanelGroup.PolynomialDoubles + Math.Min(column, 1) * Row;
                for (int lane = 0; lane < Simd.MaxLanes; lane++)
                {
                    free[lane] -= 1;
                }
            }

            for (int entry = 0; entry < table.Entries; entry += 2)
            {
                kept = Math.Max(kept, FitTwo<T>(Math.Min(entry, table.Entries - 2)));
            }

            table.Kept[index] = kept;
        }

        /// <summary>Writes the coefficients of an entry and the next, and returns how many of their terms matter.</summary>
        [MethodImpl(Simd.Hot)]
        private int FitTwo<T>(int entry)
            where T : unmanaged, ISimd<T>
        {
            int points = Ladder.FirstPoint[group.Levels], kept = 0;
            double* sums = lattice + PanelGroup.LatticeDoubles, polynomials = lattice + entry * PanelGroup.PolynomialDoubles;
            ComplexBuffer weights = waves;
            for (int k = 0; k < table.Terms; k++)
            {
                for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
                {
                    Wide<T> first = default, second = default;
                    for (int point = 0; point < points; point++)
                    {
                        Wide<T> weight = weights.Broadcast<T>(k * Ladder.Points + point);
                        first = first.Plus(Wide<T>.LoadRows(polynomials + point * Row + lane), weight);
                        second = second.Plus(Wide<T>.LoadRows(polynomials + PanelGroup.PolynomialDoubles + point * Row + lane), weight);
                    }

                    first.StoreRows(sums + lane);
                    second.StoreRows(sums + Row + lane);
                    kept = T.Sum(first.Norm() + second.Norm()) <= cut * cut ? kept : k + 1;
                }

                for (int lane = 0; lane < Simd.MaxLanes; lane++)
                {
                    double* term = table.Panel(index * Simd.MaxLanes + lane) + 2 * (k * table.Entries + entry);
                    for (int part = 0; part < 4; part++)
                    {
                        term[part] = sums[part * Simd.MaxLanes + lane];
                    }
                }
            }

            return kept;
        }
    }

    private readonly ref struct Walk(PanelTable owner, ReadOnlySpan<Complex> lambda, bool fromRight, ReadOnlySpan<JostRecord> records) : IKernel
    {
        private readonly ReadOnlySpan<Complex> lambda = lambda;
        private readonly ReadOnlySpan<JostRecord> records = records;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            int direction = fromRight ? -1 : 1, boundary = fromRight ? owner.Chain.Panels : 0;
            JostRecord record = records[0];
            bool isScalar = owner.Polarizations == 1;
            for (int component = 0; component < records.Length; component++)
            {
                records[component].Start(boundary, component);
            }

            for (int run = fromRight ? owner.runs.Length - 1 : 0; (uint)run < owner.runs.Length; run += direction)
            {
                using var scratch = Scratch.Open();
                RunTable table = owner.runs[run];
                double* matrix = scratch.Doubles(DualPanels.MatrixDoubles), basis = Basis<T>(scratch, table);
                for (int panel = fromRight ? table.Run.Count - 1 : 0; (uint)panel < table.Run.Count; panel += direction, boundary += direction)
                {
                    int terms = table.Kept[panel / Simd.MaxLanes];
                    for (int lane = 0; lane < lambda.Length; lane += T.Count)
                    {
                        double* from = record.Rows(boundary) + lane, to = record.Rows(boundary + direction) + lane;
                        if (isScalar && records.Length == 2)
                        {
                            ScalarPanels.AdvanceBoth<T>(table.Panel(panel), terms, basis + lane, owner.Chain.Kappa, matrix, from, records[1].Rows(0) + lane);
                            continue;
                        }

                        if (isScalar)
                        {
                            ScalarPanels.Advance<T>(table.Panel(panel), terms, basis + lane, fromRight, matrix, from, to);
                            continue;
                        }

                        DualPanels.Evaluate<T>(table.Panel(panel), terms, basis + lane, fromRight, matrix);
                        DualPanels.Advance<T>(matrix, from, to, null);
                        foreach (JostRecord follower in records[1..])
                        {
                            DualPanels.Advance<T>(matrix, follower.Rows(boundary) + lane, follower.Rows(boundary + direction) + lane, to);
                        }
                    }
                }
            }
        }

        private double* Basis<T>(Scratch scratch, RunTable table)
            where T : unmanaged, ISimd<T>
        {
            double* basis = scratch.Doubles(2 * Row * (table.Terms + 1)) + 2 * Row;
            ComplexBuffer points = scratch.Buffer(Simd.MaxLanes), turns = scratch.Buffer(Simd.MaxLanes);
            var rate = new Complex(0, table.Run.Width);
            for (int lane = 0; lane < Simd.MaxLanes; lane++)
            {
                points[lane] = lambda[Math.Min(lane, lambda.Length - 1)];
                turns[lane] = Complex.Exp(rate * points[lane]);
            }

            for (int lane = 0; lane < lambda.Length; lane += T.Count)
            {
                Wide<T> turn = turns.Load<T>(lane), twice = turn * turn;
                twice.StoreRows(basis - 2 * Row + lane);
                (twice * Wide<T>.All(2 * rate)).StoreRows(basis - Row + lane);
                owner.region.FillBasis(points.Load<T>(lane), turn, turn * Wide<T>.All(rate), table.Terms, basis + lane);
            }

            return basis;
        }
    }
}
