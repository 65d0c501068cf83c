using System.Runtime.CompilerServices;
using Nft.Interpolation;
using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// The leaves of a <see cref="TransferTree"/>. A panel's α and β are sums of exp(iξLτ) over the ladder's points τ in [-1, 1]. Points
/// and Chebyshev nodes both come in mirrored pairs, so the sums split into an even and an odd part with real weights.
/// </summary>
internal sealed unsafe class GroupTransfers
{
    private const int Row = Simd.ComplexRow;

    // The even and odd coefficients of α and of β.
    private const int PairDoubles = 4 * Row;

    // Where neighbors stop at different levels their errors do not cancel, so no more than this is trusted.
    private const double LeastShareOfV = 0.02;

    private readonly PanelBuilder builder;
    private readonly double kappa, panelBudget;

    /// <summary>For each pair of points, exp(iξLτ) at the band's center.</summary>
    private readonly ComplexBuffer shifts;

    /// <summary>For each eight of the first half of the nodes, and each pair of points: a complex row of exp(iδLτ), with δ from the center.</summary>
    private readonly double* waves;

    private readonly double* lattice, pairs;
    private double unspent;

    /// <summary>Prepares a run for a multiple of 16 Chebyshev nodes of a band.</summary>
    public GroupTransfers(Scratch scratch, Potential potential, int kappa, PanelRun run, Interval band, int nodes, double panelBudget)
    {
        (this.kappa, this.panelBudget, Nodes) = (kappa, panelBudget, nodes);

        // To first order a panel errs in v alone, and those errors add up to faint copies of the linear spectrum. In a long signal its peak
        // is far below the area, which is what their moduli add up to.
        double share = potential.Area > 0 ? Math.Clamp(2 * potential.Linear.Peak / potential.Area, LeastShareOfV, 1) : 1;
        builder = new PanelBuilder(scratch, potential, kappa, run, [band.Low, band.High]) { ShareOfV = share };
        lattice = scratch.Doubles(PanelGroup.LatticeDoubles);
        pairs = scratch.Doubles(Ladder.Pairs.Length * PairDoubles);
        shifts = scratch.Buffer(Ladder.Pairs.Length);
        waves = scratch.Doubles(Ladder.Pairs.Length * nodes);
        for (int pair = 0; pair < shifts.Length; pair++)
        {
            shifts[pair] = Complex.FromPolarCoordinates(1, band.Center * run.Width * Ladder.Pairs[pair].Offset);
        }

        Simd.Run(new Waves(this, band.Length / 2 * run.Width));
    }

    public int Nodes { get; }

    /// <summary>How many groups in a row the nodes can hold.</summary>
    public required int Groups { get; init; }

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
            for (int part = 0; part < 2; part++)
            {
                for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
                {
                    Wide<T> ahead = Wide<T>.LoadRows(lattice + (2 * late + part) * Row + lane) * shift;
                    Wide<T> behind = Wide<T>.LoadRows(lattice + (2 * early + part) * Row + lane).TimesConjugate(shift);
                    double* rows = pairs + pair * PairDoubles + 2 * part * Row + lane;
                    (ahead + behind).StoreRows(rows);
                    new Wide<T>(behind.Im - ahead.Im, ahead.Re - behind.Re).StoreRows(rows + Row);
                }
            }
        }
    }

    /// <summary>Sums one panel's α and β at every node.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Evaluate<T>(double* panel, int count, double* waves, int half, double* rows)
        where T : unmanaged, ISimd<T>
    {
        const int Imaginary = Simd.MaxLanes;
        int stride = Ladder.Pairs.Length * Row;
        for (int i = 0; i < half; i += T.Count)
        {
            Wide<T> evenAlpha = default, oddAlpha = default, evenBeta = default, oddBeta = default;
            double* wave = waves + (i >> 3) * stride + (i & 7) + count * Row;

            // The ends of the panel hold the free solution, so they come last and round least.
            for (double* pair = panel + count * PairDoubles; pair > panel;)
            {
                pair -= PairDoubles;
                wave -= Row;
                T cosine = T.Load(wave), sine = T.Load(wave + Imaginary);
                evenAlpha = evenAlpha.Plus(new Wide<T>(T.All(pair[0]), T.All(pair[Imaginary])), cosine);
                oddAlpha = oddAlpha.Plus(new Wide<T>(T.All(pair[Row]), T.All(pair[Row + Imaginary])), sine);
                evenBeta = evenBeta.Plus(new Wide<T>(T.All(pair[2 * Row]), T.All(pair[2 * Row + Imaginary])), cosine);
                oddBeta = oddBeta.Plus(new Wide<T>(T.All(pair[3 * Row]), T.All(pair[3 * Row + Imaginary])), sine);
            }

            double* own = rows + 4 * i, mirrored = own + 4 * half;
            Store(evenAlpha + oddAlpha, evenBeta + oddBeta, own);
            Store(evenAlpha - oddAlpha, evenBeta - oddBeta, mirrored);
        }

        [MethodImpl(Simd.Inline)]
        static void Store(Wide<T> alpha, Wide<T> beta, double* vectors)
        {
            T.Store(vectors, alpha.Re);
            T.Store(vectors + T.Count, alpha.Im);
            T.Store(vectors + 2 * T.Count, beta.Re);
            T.Store(vectors + 3 * T.Count, beta.Im);
        }
    }

    private readonly struct Waves(GroupTransfers owner, double rate) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int first = 0; first < owner.Nodes / 2; first += Simd.MaxLanes)
            {
                double* rows = owner.waves + first / Simd.MaxLanes * Ladder.Pairs.Length * Row;
                for (int lane = 0; lane < Simd.MaxLanes; lane++)
                {
                    rows[lane] = rate * Chebyshev.Node(first + lane, owner.Nodes);
                }

                for (int pair = 1; pair < Ladder.Pairs.Length; pair++)
                {
                    for (int lane = 0; lane < Simd.MaxLanes; lane += T.Count)
                    {
                        Wide<T>.Cis(T.Load(rows + lane) * T.All(Ladder.Pairs[pair].Offset)).StoreRows(rows + pair * Row + lane);
                    }
                }

                // The free solution's rounding repeats on every panel, so it gets the library's last bit.
                for (int lane = 0; lane < Simd.MaxLanes; lane++)
                {
                    (rows[Simd.MaxLanes + lane], rows[lane]) = Math.SinCos(rows[lane]);
                }
            }
        }
    }

    private readonly struct Merge(GroupTransfers owner, PanelGroup group, Transfer target) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            using var scratch = Scratch.Open();
            double* rows = scratch.Doubles(4 * owner.Nodes);
            int pairs = Ladder.FirstPoint[group.Levels] / 2 + 1;
            ComplexBuffer alphas = target.Alpha, betas = target.Beta;
            T kappa = T.All(owner.kappa);
            group.Expand<T>(owner.lattice);
            owner.FoldPairs<T>(pairs);
            for (int panel = 0; panel < group.Count; panel++)
            {
                Evaluate<T>(owner.pairs + panel, pairs, owner.waves, alphas.Length / 2, rows);
                double* later = rows;
                for (nint i = 0; i < alphas.Length; i += T.Count, later += 4 * T.Count)
                {
                    Wide<T> alpha = alphas.Load<T>(i), beta = betas.Load<T>(i);
                    Transfer.Multiply(new(T.Load(later), T.Load(later + T.Count)), new(T.Load(later + 2 * T.Count), T.Load(later + 3 * T.Count)),
                        kappa, ref alpha, ref beta);
                    alphas.Store(i, alpha);
                    betas.Store(i, beta);
                }
            }
        }
    }
}
