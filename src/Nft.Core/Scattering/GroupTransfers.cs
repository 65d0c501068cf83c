using System.Runtime.CompilerServices;
using Nft.Interpolation;
using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// The leaves of a <see cref="TransferTree"/>. Each panel is crossed at the few Chebyshev nodes that its width needs, and a group's
/// eight matrices are interpolated to the group's nodes and multiplied there.
/// </summary>
internal sealed unsafe class GroupTransfers
{
    private const int NodeDoubles = 2 * Simd.ComplexRow;

    private readonly PanelBuilder builder;
    private readonly ComplexBuffer phases, drifts;
    private readonly double* panels;
    private readonly double kappa;

    public GroupTransfers(Scratch scratch, Potential potential, int kappa, PanelRun run, Interval band, double panelBudget)
    {
        this.kappa = kappa;
        builder = new PanelBuilder(scratch, potential, kappa, run, [band.Low, band.High], panelBudget);
        var nodes = new Complex[(Chebyshev.NodesFor(band.Length / 2 * run.Width, panelBudget / 10) + 1) & ~1];
        drifts = scratch.Buffer(nodes.Length);
        for (int i = 0; i < nodes.Length; i++)
        {
            nodes[i] = band.Center + band.Length / 2 * Chebyshev.Node(i, nodes.Length);
            drifts[i] = Complex.FromPolarCoordinates(1, -nodes[i].Real * run.Width);
        }

        phases = Ladder.Phases(scratch, nodes, run.Width);
        panels = scratch.Doubles(nodes.Length * NodeDoubles);
    }

    /// <summary>Fills a group's transfer matrix at a multiple of 16 Chebyshev nodes, and gives its estimated error.</summary>
    public (double Error, bool IsTooWide) Compute(int index, Transfer target)
    {
        PanelGroup group = builder.Build(index);
        Simd.Run(new Merge(this, group, target));
        return (group.Error * group.Count, group.IsTooWide);
    }

    /// <summary>Interpolates one panel's α and β to two vectors of nodes, and leaves them in four complex rows.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Interpolate<T>(double* panel, int nodes, double* weights, nint stride, double* rows)
        where T : unmanaged, ISimd<T>
    {
        Wide<T> alpha0 = default, beta0 = default, alpha1 = default, beta1 = default;
        for (double* end = panel + nodes * NodeDoubles; panel < end; panel += NodeDoubles, weights += stride)
        {
            T weight0 = T.Load(weights), weight1 = T.Load(weights + T.Count);
            Wide<T> alpha = new(T.All(panel[0]), T.All(panel[Simd.MaxLanes]));
            Wide<T> beta = new(T.All(panel[Simd.ComplexRow]), T.All(panel[3 * Simd.MaxLanes]));
            (alpha0, beta0) = (alpha0.Plus(alpha, weight0), beta0.Plus(beta, weight0));
            (alpha1, beta1) = (alpha1.Plus(alpha, weight1), beta1.Plus(beta, weight1));
        }

        alpha0.StoreRows(rows);
        beta0.StoreRows(rows + Simd.ComplexRow);
        alpha1.StoreRows(rows + 2 * Simd.ComplexRow);
        beta1.StoreRows(rows + 3 * Simd.ComplexRow);
    }

    private readonly struct Merge(GroupTransfers owner, PanelGroup group, Transfer target) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            int nodes = owner.drifts.Length;
            group.Cross<T>(0, owner.phases, owner.panels);
            for (int row = 0; row < 2 * nodes; row++)
            {
                for (double* lanes = owner.panels + row * Simd.ComplexRow, end = lanes + Simd.MaxLanes; lanes < end; lanes += T.Count)
                {
                    (Wide<T>.LoadRows(lanes) * owner.drifts.Broadcast<T>(row / 2)).StoreRows(lanes);
                }
            }

            target.SetIdentity();
            double* rows = stackalloc double[2 * NodeDoubles];
            fixed (double* matrix = Chebyshev.Matrix(nodes, target.Count))
            {
                for (int panel = 0; panel < group.Count; panel++)
                {
                    for (int i = 0; i < target.Count; i += T.Count)
                    {
                        int half = i / T.Count % 2;
                        if (half == 0)
                        {
                            Interpolate<T>(owner.panels + panel, nodes, matrix + i, target.Count, rows);
                        }

                        Wide<T> alpha = target.Alpha.Load<T>(i), beta = target.Beta.Load<T>(i);
                        double* later = rows + half * NodeDoubles;
                        Transfer.Multiply(Wide<T>.LoadRows(later), Wide<T>.LoadRows(later + Simd.ComplexRow),
                            T.All(owner.kappa), ref alpha, ref beta);
                        target.Alpha.Store(i, alpha);
                        target.Beta.Store(i, beta);
                    }
                }
            }
        }
    }
}
