using System.Runtime.CompilerServices;
using Nft.Interpolation;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// A <see cref="PanelChain"/> with each panel's transfer matrix tabulated as a polynomial in λ, which takes a fifth of the
/// operations of its impulses. The table holds α - exp(-iλL) and β of a panel of width L, so that an empty one is exact. Their conjugate
/// coefficients give the second column.
/// </summary>
internal sealed unsafe class PanelTable
{
    private const int Row = Simd.ComplexRow;

    // Re α, Im α, Re β and Im β.
    private const int TermDoubles = 4;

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
        runs = new RunTable[chain.Runs.Length];
        for (int index = 0, firstGroup = 0; index < runs.Length; firstGroup += chain.Runs[index++].Groups)
        {
            PanelRun run = chain.Runs[index];
            int terms = region.TermsFor(run.Width, CutError / 4);
            runs[index] = new RunTable(run, terms, scratch.Doubles(checked(run.Groups * Simd.MaxLanes * terms * TermDoubles)), new int[run.Groups]);
            Tabulate(runs[index], firstGroup, workers);
        }
    }

    public PanelChain Chain { get; }

    public int Panels => Chain.Panels;

    /// <summary>What the table adds to each panel's error.</summary>
    public double CutError { get; }

    /// <summary>The sum of the panels' errors.</summary>
    public double Error => Chain.Error + Chain.Panels * CutError;

    /// <summary>The vector operations of one <see cref="Sweep"/>.</summary>
    public double Cost => 300.0 * Chain.Panels;

    /// <summary>As <see cref="PanelChain.Sweep"/>.</summary>
    public void Sweep(ReadOnlySpan<Complex> lambda, bool fromRight, JostRecord record) => Simd.Run(new Walk(this, lambda, fromRight, record));

    /// <summary>Sums the four real polynomials of a panel, and leaves α, α*, β and β* as four complex rows.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Evaluate<T>(double* term, int terms, double* basis, double* rows)
        where T : unmanaged, ISimd<T>
    {
        Wide<T> realAlpha = default, imaginaryAlpha = default, realBeta = default, imaginaryBeta = default;

        // The smallest terms go first, which rounds least.
        basis += 2 * Row * terms;
        for (double* next = term + TermDoubles * terms; next > term;)
        {
            next -= TermDoubles;
            basis -= 2 * Row;
            Wide<T> f = Wide<T>.LoadRows(basis);
            realAlpha = realAlpha.Plus(f, T.All(next[0]));
            imaginaryAlpha = imaginaryAlpha.Plus(f, T.All(next[1]));
            realBeta = realBeta.Plus(f, T.All(next[2]));
            imaginaryBeta = imaginaryBeta.Plus(f, T.All(next[3]));
        }

        new Wide<T>(realAlpha.Re - imaginaryAlpha.Im, realAlpha.Im + imaginaryAlpha.Re).StoreRows(rows);
        new Wide<T>(realAlpha.Re + imaginaryAlpha.Im, realAlpha.Im - imaginaryAlpha.Re).StoreRows(rows + Row);
        new Wide<T>(realBeta.Re - imaginaryBeta.Im, realBeta.Im + imaginaryBeta.Re).StoreRows(rows + 2 * Row);
        new Wide<T>(realBeta.Re + imaginaryBeta.Im, realBeta.Im - imaginaryBeta.Re).StoreRows(rows + 3 * Row);
    }

    /// <summary>Advances u, v and their λ-derivatives across one panel. The two rows before the basis hold exp(2iλL) and its derivative.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Advance<T>(double* panel, int terms, double* basis, bool fromRight, double* matrix, double* from, double* to)
        where T : unmanaged, ISimd<T>
    {
        double* slopes = matrix + 4 * Row;
        Evaluate<T>(panel, terms, basis, matrix);
        Evaluate<T>(panel, terms, basis + Row, slopes);

        // Coming from the right swaps β and β*.
        nint lower = fromRight ? 3 * Row : 2 * Row, upper = 5 * Row - lower;
        Wide<T> u = Wide<T>.LoadRows(from), v = Wide<T>.LoadRows(from + Row);
        Wide<T> du = (Wide<T>.LoadRows(slopes) * u).Minus(Wide<T>.LoadRows(slopes + upper), v);
        Wide<T> dv = (Wide<T>.LoadRows(slopes + lower) * u).Plus(Wide<T>.LoadRows(slopes + Row) + Wide<T>.LoadRows(basis - Row), v);
        Wide<T> gain = Wide<T>.LoadRows(matrix + Row) + Wide<T>.LoadRows(basis - 2 * Row);
        Wide<T> nextU = u + (Wide<T>.LoadRows(matrix) * u).Minus(Wide<T>.LoadRows(matrix + upper), v);
        Wide<T> nextV = (Wide<T>.LoadRows(matrix + lower) * u).Plus(gain, v);
        u = Wide<T>.LoadRows(from + 2 * Row);
        v = Wide<T>.LoadRows(from + 3 * Row);
        du = u + du.Plus(Wide<T>.LoadRows(matrix), u).Minus(Wide<T>.LoadRows(matrix + upper), v);
        dv = dv.Plus(Wide<T>.LoadRows(matrix + lower), u).Plus(gain, v);
        JostRecord.Store(nextU, nextV, du, dv, from, to);
    }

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
    private readonly struct RunTable(PanelRun run, int terms, double* coefficients, int[] kept)
    {
        public PanelRun Run => run;

        public int Terms => terms;

        public int[] Kept => kept;

        [MethodImpl(Simd.Inline)]
        public double* Panel(int index) => coefficients + (nint)index * terms * TermDoubles;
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
            int points = Ladder.FirstPoint[group.Levels], kept = 0;
            double* sums = lattice + PanelGroup.LatticeDoubles;
            ComplexBuffer weights = waves;
            group.Expand<T>(lattice);
            for (int lane = 0; lane < Simd.MaxLanes; lane++)
            {
                // The free solution is the term of u at x = 0.
                lattice[lane] -= 1;
            }

            for (int k = 0; k < table.Terms; k++)
            {
                for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
                {
                    Wide<T> alpha = default, beta = default;
                    for (int point = 0; point < points; point++)
                    {
                        Wide<T> weight = weights.Broadcast<T>(k * Ladder.Points + point);
                        alpha = alpha.Plus(Wide<T>.LoadRows(lattice + point * Row + lane), weight);
                        beta = beta.Plus(Wide<T>.LoadRows(lattice + PanelGroup.PolynomialDoubles + point * Row + lane), weight);
                    }

                    alpha.StoreRows(sums + lane);
                    beta.StoreRows(sums + Row + lane);
                    kept = T.Sum(alpha.Norm() + beta.Norm()) <= cut * cut ? kept : k + 1;
                }

                for (int lane = 0; lane < Simd.MaxLanes; lane++)
                {
                    double* term = table.Panel(index * Simd.MaxLanes + lane) + k * TermDoubles;
                    for (int part = 0; part < TermDoubles; part++)
                    {
                        term[part] = sums[part * Simd.MaxLanes + lane];
                    }
                }
            }

            table.Kept[index] = kept;
        }
    }

    private readonly ref struct Walk(PanelTable owner, ReadOnlySpan<Complex> lambda, bool fromRight, JostRecord record) : IKernel
    {
        private readonly ReadOnlySpan<Complex> lambda = lambda;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            int direction = fromRight ? -1 : 1, boundary = fromRight ? owner.Chain.Panels : 0;
            record.Start(boundary);
            for (int run = fromRight ? owner.runs.Length - 1 : 0; (uint)run < owner.runs.Length; run += direction)
            {
                using var scratch = Scratch.Open();
                RunTable table = owner.runs[run];
                double* matrix = scratch.Doubles(8 * Row), basis = Basis<T>(scratch, table);
                for (int panel = fromRight ? table.Run.Count - 1 : 0; (uint)panel < table.Run.Count; panel += direction, boundary += direction)
                {
                    for (int lane = 0; lane < lambda.Length; lane += T.Count)
                    {
                        Advance<T>(table.Panel(panel), table.Kept[panel / Simd.MaxLanes], basis + lane, fromRight, matrix,
                            record.Rows(boundary) + lane, record.Rows(boundary + direction) + lane);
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
