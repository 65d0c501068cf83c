using Nft.Potentials;
using Nft.Scattering;
using Nft.Vectors;

namespace Nft.Spps;

/// <summary>The free parameters of a <see cref="JostSeries"/>. Term n is weighted by ½ erfc((n - TaperMiddle) / TaperWidth).</summary>
internal sealed record SeriesPlan(DiskMap Map, double Terms, double TaperMiddle, double TaperWidth, double PanelWidth)
{
    // Preparing a panel costs as much as this many terms, and a term on a panel as much as summing it at this many values of ξ.
    private const double SetUpTerms = 25, SumsPerPanel = 20;

    /// <summary>The equal stretches of time that each get a series of their own.</summary>
    public int Segments { get; init; } = 1;

    /// <summary>The work of expanding a signal of some duration and summing the series at some values of ξ, in terms on a panel.</summary>
    public double Cost(double duration, int sums)
    {
        int panels = 2 * Segments * Simd.Pad(PanelRun.CountFor(duration / (2 * Segments), PanelWidth));
        return (Terms + SetUpTerms) * panels + Terms * Segments * sums / SumsPerPanel;
    }

    /// <summary>
    /// <see cref="ForBand"/> on the cheapest number of segments. Each needs terms only for its own length, but must be summed by itself.
    /// </summary>
    public static SeriesPlan InSegments(Potential potential, Interval band, int sums, double tolerance, double effort)
    {
        const int MostSegments = 32;
        double duration = potential.Support.Length;
        SeriesPlan best = ForBand(potential, band, 0, duration / 2, tolerance, effort);
        for (int segments = 2; segments <= MostSegments; segments++)
        {
            SeriesPlan plan = best.Resize(band, duration / (2 * segments), tolerance / Math.Sqrt(segments), effort) with { Segments = segments };
            best = plan.Cost(duration, sums) < best.Cost(duration, sums) && plan.Map.Scale * duration >= 8 * segments ? plan : best;
        }

        return best;
    }

    /// <summary>
    /// For a smooth pulse that has died out. Its coefficients then decay by themselves, at a rate set by the pulse's own duration and
    /// band, and the series holds for every ξ.
    /// </summary>
    public static SeriesPlan ForPulse(Potential potential, double reach, double tolerance, double effort)
    {
        Interval own = potential.Linear.Band(Math.Max(tolerance, 1e-14 * potential.Linear.Peak));
        double half = Math.Sqrt(own.Length * own.Length / 4 + potential.Peak * potential.Peak / 2), terms = effort * (0.9 * reach * half + 30);
        var map = new DiskMap(own.Center, half / 2);
        return new(map, terms, 0.95 * terms, 0.008 * terms, Width(potential, own, 0, map, tolerance, effort));
    }

    /// <summary>For any signal, over one band. The terms that the band needs count in full, and those after them are tapered.</summary>
    public static SeriesPlan ForBand(Potential potential, Interval band, double height, double reach, double tolerance, double effort)
    {
        double half = band.Length / 2;
        var map = new DiskMap(band.Center, Math.Max(Math.Max(1.2 * half, height / 2), 4 / reach));
        return new SeriesPlan(map, 0, 0, 0, Width(potential, band, height, map, tolerance, effort)).Resize(band, reach, tolerance, effort);
    }

    /// <summary>Collocation of order 16 errs by 2e-19 (ωh)^17 on a panel. The elimination in a panel needs 2sh to stay modest.</summary>
    private static double Width(Potential potential, Interval band, double height, DiskMap map, double tolerance, double effort)
    {
        double phase = Math.Min(9, 1.3 * Math.Pow(tolerance / (2e-19 * (1 + potential.Area)), 1.0 / 16)) / effort;
        return Math.Min(phase / Math.Tau * potential.ShortestPeriod(band, height, tolerance), 5 / map.Scale);
    }

    /// <summary>The same map and panels, with the terms for a signal that reaches some time to either side.</summary>
    private SeriesPlan Resize(Interval band, double reach, double tolerance, double effort)
    {
        // A delay T oscillates at the rate T (s + ξ²/s) on the circle. The taper's width balances its own spread against that rate's growth.
        double half = band.Length / 2, needed = reach * (Map.Scale + half * half / Map.Scale), growth = 2 * reach * half;
        double nepers = effort * Math.Log(1 / Math.Clamp(tolerance, 1e-15, 1e-3)), width = Math.Sqrt(1.15 * growth + 2 * nepers);
        double middle = needed + Math.Sqrt(nepers * (width * width + 4 * growth * growth / (width * width)));
        return this with { Terms = middle + width * Math.Sqrt(nepers), TaperMiddle = middle, TaperWidth = width };
    }
}
