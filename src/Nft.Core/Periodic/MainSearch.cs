using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>
/// Finds the main spectrum. The range grows until its outer gaps are closed, the winding number confirms the count, and finer panels
/// measure the error. All is in the units of the potential.
/// </summary>
internal sealed class MainSearch(PeriodicPotential potential, double tolerance, double samplingError, Workers workers)
{
    private const int MostRestarts = 3;

    /// <summary>The gaps at each end of the range that must be closed.</summary>
    private readonly int margin = potential.Stride(Math.Max(tolerance / 4, samplingError)) + 2;

    /// <summary>The range holds the gaps from minus this to this.</summary>
    public int Gaps { get; private set; }

    public MonodromySeries Monodromies { get; private set; } = null!;

    /// <summary>The roots of Δ = 1 and of Δ = -1.</summary>
    public LevelSet[] Sets { get; private set; } = [];

    /// <summary>Whether every root has settled, and they are as many as the winding number says.</summary>
    public bool IsCounted { get; private set; }

    /// <summary>The half-width of the widest gap at the ends of the range, if the limit on its size has left one open.</summary>
    public double OpenEnd { get; private set; }

    /// <summary>The box that holds the roots of both levels in a range. None lies higher than max |q|, or off the axis if defocusing.</summary>
    public static Box BoxFor(PeriodicPotential potential, int gaps) => new(potential.FarGap(gaps + 1), 1.5 + (potential.Kappa > 0 ? 1.1 * potential.Peak : 0));

    public List<MainPoint> Run(Scratch scratch)
    {
        FindRange(scratch);
        var clusters = new RootClusters(potential, tolerance, samplingError, Monodromies.Box.Reach);
        for (int index = 1; ; index++)
        {
            Monodromy rough = Monodromies.Get(scratch, index - 1), fine = Monodromies.Get(scratch, index);
            List<MainPoint> points = [];
            bool isSettled = true;
            foreach (LevelSet set in Sets)
            {
                Complex[] before = [.. set.Roots];
                isSettled &= set.Solve(fine);
                isSettled &= clusters.Collect(set, before, rough, fine, points);
            }

            // Only the finest panels tell a breather from two points that are almost one.
            bool needsFinest = fine.Accuracy > Monodromy.Finest && points.Exists(point => point.Kind == MainPointKind.Breather || point.Multiplicity > 2);
            if (index == MonodromySeries.Length - 1 || (isSettled && !needsFinest && points.TrueForAll(point => point.Error <= tolerance)))
            {
                IsCounted &= isSettled;
                return points;
            }
        }
    }

    private void FindRange(Scratch scratch)
    {
        int harmonics = potential.HighestAbove(Math.Max(tolerance / 4, 1e-15 * potential.Peak));
        double first = Math.Max(harmonics, potential.StrongReach) + margin;
        if (!(first <= Limits.GapsEachSide))
        {
            throw new InvalidInputException(FormattableString.Invariant(
                $"The signal's harmonics and amplitude ask for {first:G6} gaps on each side, over the limit of {Limits.GapsEachSide}.")
                + " Check that it is exactly one period in normalized units, filter its noise, or raise the tolerance.");
        }

        Gaps = (int)first;
        for (int restarts = 0; ;)
        {
            Monodromies = new(potential, BoxFor(potential, Gaps), tolerance, workers);
            Monodromy monodromy = Monodromies.Get(scratch, 0);
            double height = monodromy.Box.Height;
            Sets = [new(potential, 1, Gaps, height, IsCounted ? Sets[0] : null), new(potential, -1, Gaps, height, IsCounted ? Sets[1] : null)];
            IsCounted = Sets[0].Solve(monodromy) & Sets[1].Solve(monodromy);
            double closed = Math.Max(Math.Max(RootClusters.ClosedWidth(tolerance, Gaps), samplingError), 10 * monodromy.Accuracy);
            int wanted = IsCounted ? GapsWanted(closed, harmonics) : Gaps;
            if (wanted == Gaps || Gaps == Limits.GapsEachSide)
            {
                IsCounted = IsCounted && Sets[0].IsComplete(monodromy) && Sets[1].IsComplete(monodromy);
                if (IsCounted || restarts++ == MostRestarts || Gaps == Limits.GapsEachSide)
                {
                    return;
                }

                wanted = Gaps + Gaps / 4 + 1;
            }

            Gaps = Math.Min(wanted, Limits.GapsEachSide);
        }
    }

    /// <summary>The present range if its ends are closed, or else the range at which the gaps will have decayed that far.</summary>
    private int GapsWanted(double closed, int harmonics)
    {
        double atEnds = 0, beyondHarmonics = 0;
        foreach (LevelSet set in Sets)
        {
            Gap[] gaps = set.Gaps();
            for (int i = 0; i < gaps.Length; i++)
            {
                int n = Math.Abs(2 * i - set.LastGap);
                double width = gaps[i].Half.Magnitude;
                atEnds = Math.Max(atEnds, n > Gaps - margin ? width : 0);
                beyondHarmonics = Math.Max(beyondHarmonics, n > harmonics - margin ? width : 0);
            }
        }

        OpenEnd = atEnds > closed ? atEnds : 0;
        double decayPerGap = Math.Log(beyondHarmonics / atEnds) / (Gaps - harmonics);
        return atEnds > closed ? Gaps + margin + (int)Math.Clamp(Math.Log(atEnds / closed) / decayPerGap, Gaps / 8.0, 1.5 * Gaps) : Gaps;
    }
}
