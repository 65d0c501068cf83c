using System.Runtime.CompilerServices;
using Nft.Interpolation;
using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// The leaves of a <see cref="TransferTree"/>. A panel's entries are sums of exp(iξLτ) over the ladder's points τ in [-1, 1]. Points
/// and Chebyshev nodes both come in mirrored pairs, so the sums split into an even and an odd part with real weights.
/// </summary>
internal sealed unsafe class GroupTransfers
{
    private const int Row = Simd.ComplexRow;

    // The even and odd coefficients of one entry of the matrix, for a pair of points and for all pairs.
    private const int PairDoubles = 2 * Row, EntryDoubles = (Ladder.Points / 2 + 1) * PairDoubles;

    // Where neighbors stop at different levels their errors do not cancel, so no more than this is trusted.
    private const double LeastShareOfV = 0.02;

    private readonly PanelBuilder builder;
    private readonly Transfer panel;
    private readonly int kappa;

    /// <summary>The columns that are summed, one for each polarization. They fix the last.</summary>
    private readonly int columns;

    private readonly double panelBudget;

    /// <summary>For each pair of points, exp(iξLτ) at the band's center.</summary>
    private readonly ComplexBuffer shifts;

    /// <summary>exp(iξL) at the nodes, for two polarizations.</summary>
    private readonly ComplexBuffer determinant;

    /// <summary>For each pair of points, cos δLτ and then sin δLτ at the first half of the nodes, which lie δ from the center.</summary>
    private readonly double* waves;

    private readonly double* lattice, pairs;
    private double unspent;

    /// <summary>Prepares a run for a multiple of 32 Chebyshev nodes of a band.</summary>
    public GroupTransfers(Scratch scratch, Potential potential, int kappa, PanelRun run, Interval band, int nodes, double panelBudget)
    {
        (this.kappa, this.panelBudget, Nodes, columns) = (kappa, panelBudget, nodes, potential.Polarizations);

        // To first order a panel errs in v alone, and those errors add up to faint copies of the linear spectrum. In a long signal its peak
        // is far below the area, which is what their moduli add up to.
        double share = potential.Area > 0 ? Math.Clamp(2 * potential.Linear.Peak / potential.Area, LeastShareOfV, 1) : 1;
        builder = new PanelBuilder(scratch, potential, kappa, run, [band.Low, band.High]) { ShareOfV = share, IsSummed = true };
        lattice = scratch.Doubles(PanelGroup.LatticeDoubles);
        pairs = scratch.Doubles(SummedEntries * EntryDoubles);
        panel = Transfer.Whole(scratch, nodes, potential.Polarizations);
        shifts = scratch.Buffer(Ladder.Pairs.Length);
        waves = scratch.Doubles(Ladder.Pairs.Length * nodes);
        for (int pair = 0; pair < shifts.Length; pair++)
        {
            shifts[pair] = Complex.FromPolarCoordinates(1, band.Center * run.Width * Ladder.Pairs[pair].Offset);
        }

        Simd.Run(new Waves(this, band.Length / 2 * run.Width));
        determinant = columns == 1 ? default : scratch.Buffer(nodes);
        for (int node = 0, half = determinant.Length / 2; node < half; node++)
        {
            determinant[node] = shifts[0] * new Complex(waves[node], waves[half + node]);
            determinant[half + node] = shifts[0] * new Complex(waves[node], -waves[half + node]);
        }
    }

    public int Nodes { get; }

    /// <summary>How many groups in a row the nodes can hold.</summary>
    public required int Groups { get; init; }

    private int SummedEntries => columns * (columns + 1);

    /// <summary>Extends a stretch by a group and gives its estimated error; or gives null if narrower panels may and should replace it.</summary>
    public double? Append(int index, bool mayHalve, Transfer target)
    {
        // Levels come in coarse steps, so most groups leave much of their budget. The next may spend half of that.
        PanelGroup group = builder.Build(index, panelBudget + unspent / 2);
        if (group.IsTooWide && mayHalve)
        {
            return null;
        }

        unspent = Math.Max(0, unspent + panelBudget - group.Error);
        Simd.Run(new Merge(this, group, target));
        return group.Error * group.Count;
    }

    [MethodImpl(Simd.Hot)]
    private void FoldPairs<T>(int count)
        where T : unmanaged, ISimd<T>
    {
        for (int pair = 0; pair < count; pair++)
        {
            var (late, early, _) = Ladder.Pairs[pair];

            // The middle point is its own mirror image.
            Wide<T> shift = shifts.Broadcast<T>(pair) * T.All(late == early ? 0.5 : 1);
            for (int entry = 0; entry < SummedEntries; entry++)
            {
                double* coefficients = lattice + entry * PanelGroup.PolynomialDoubles;
                for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
                {
                    Wide<T> ahead = Wide<T>.LoadRows(coefficients + late * Row + lane) * shift;
                    Wide<T> behind = Wide<T>.LoadRows(coefficients + early * Row + lane).TimesConjugate(shift);
                    double* rows = pairs + entry * EntryDoubles + pair * PairDoubles + lane;
                    (ahead + behind).StoreRows(rows);
                    new Wide<T>(behind.Im - ahead.Im, ahead.Re - behind.Re).StoreRows(rows + Row);
                }
            }
        }
    }

    /// <summary>Sums one entry of a panel at every node, two vectors of nodes and their mirror images at a time.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Evaluate<T>(double* panel, int count, double* waves, ComplexBuffer values)
        where T : unmanaged, ISimd<T>
    {
        const int Imaginary = Simd.MaxLanes;
        nint half = values.Length / 2, stride = 2 * half;
        for (nint i = 0; i < half; i += 2 * T.Count)
        {
            Wide<T> even = default, odd = default, nextEven = default, nextOdd = default;
            double* cosines = waves + count * stride + i;

            // The ends of the panel hold the free solution, so they come last and round least.
            for (double* pair = panel + count * PairDoubles; pair > panel;)
            {
                pair -= PairDoubles;
                cosines -= stride;
                Wide<T> coefficient = new(T.All(pair[0]), T.All(pair[Imaginary]));
                even = even.Plus(coefficient, T.Load(cosines));
                nextEven = nextEven.Plus(coefficient, T.Load(cosines + T.Count));
                coefficient = new(T.All(pair[Row]), T.All(pair[Row + Imaginary]));
                odd = odd.Plus(coefficient, T.Load(cosines + half));
                nextOdd = nextOdd.Plus(coefficient, T.Load(cosines + half + T.Count));
            }

            values.Store(i, even + odd);
            values.Store(i + half, even - odd);
            values.Store(i + T.Count, nextEven + nextOdd);
            values.Store(i + T.Count + half, nextEven - nextOdd);
        }
    }

    private readonly struct Waves(GroupTransfers owner, double rate) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            int half = owner.Nodes / 2;
            double* angles = owner.waves;
            for (int node = 0; node < half; node++)
            {
                angles[node] = rate * Chebyshev.Node(node, owner.Nodes);
            }

            for (int pair = 1; pair < Ladder.Pairs.Length; pair++)
            {
                var wave = new ComplexBuffer(owner.waves + pair * owner.Nodes, owner.waves + pair * owner.Nodes + half, half);
                for (int node = 0; node < half; node += T.Count)
                {
                    wave.Store(node, Wide<T>.Cis(T.Load(angles + node) * T.All(Ladder.Pairs[pair].Offset)));
                }
            }

            // The free solution's rounding repeats on every panel, so it gets the library's last bit.
            for (int node = 0; node < half; node++)
            {
                (angles[half + node], angles[node]) = Math.SinCos(angles[node]);
            }
        }
    }

    private readonly struct Merge(GroupTransfers owner, PanelGroup group, Transfer target) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            int pairs = Ladder.FirstPoint[group.Levels] / 2 + 1;
            group.Expand<T>(owner.lattice, owner.columns);
            owner.FoldPairs<T>(pairs);
            for (int panel = 0; panel < group.Count; panel++)
            {
                for (int entry = 0; entry < owner.SummedEntries; entry++)
                {
                    Evaluate<T>(owner.pairs + entry * EntryDoubles + panel, pairs, owner.waves, owner.panel[entry]);
                }

                if (owner.columns == 2)
                {
                    owner.panel.CompleteThirdColumn<T>(owner.determinant, owner.kappa);
                }

                target.Append<T>(owner.panel, owner.kappa);
            }
        }
    }
}
