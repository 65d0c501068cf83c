using Nft.Fourier;
using Nft.Interpolation;
using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// Multiplies out the transfer matrix of a whole potential over a band of ξ in O(D log² D). A stretch of length L has entries that
/// oscillate no faster than exp(iξL), so Chebyshev nodes in proportion to L hold them to any accuracy.
/// </summary>
internal sealed unsafe class TransferTree(Potential potential, int kappa, Interval band, double tolerance, Workers workers)
{
    private const int Fanout = 4, MaxHalvings = 6;

    // A subtree of this many groups is worth a thread, and its own leaf tables.
    private const int SharedGroups = 128;

    private const double CostOfGroup = 3e4;

    private int totalPanels;

    /// <summary>The nodes that a stretch of time needs.</summary>
    public int NodesFor(double length) =>
        Fft.FastLength(Chebyshev.NodesFor(band.Length / 2 * length, 0.02 * tolerance * length / potential.Support.Length));

    /// <summary>Fills the matrix of the whole support at its Chebyshev nodes, and returns the sum of the panels' errors.</summary>
    public double Compute(double panelWidth, Transfer target)
    {
        PanelRun[] runs = PanelRun.Cover(potential, potential.Support, panelWidth);
        totalPanels = PanelRun.Total(runs);
        return ComputeRuns(runs, 0, runs.Length, target);
    }

    private double ComputeRuns(PanelRun[] runs, int first, int count, Transfer target)
    {
        if (count == 1)
        {
            return ComputeGroups(runs[first], null, 0, runs[first].Groups, target);
        }

        using var scratch = Scratch.Open();
        int middle = first + count / 2, end = first + count;
        Transfer[] halves = [new(scratch, NodesFor(runs[middle - 1].Span.High - runs[first].Span.Low)),
            new(scratch, NodesFor(runs[end - 1].Span.High - runs[middle].Span.Low))];
        double error = ComputeRuns(runs, first, middle - first, halves[0]) + ComputeRuns(runs, middle, end - middle, halves[1]);
        Join(halves, target);
        return error;
    }

    private double ComputeGroups(PanelRun run, GroupTransfers? leaves, int first, int count, Transfer target)
    {
        using var scratch = Scratch.Open();
        if (leaves is null && count <= SharedGroups)
        {
            leaves = new GroupTransfers(scratch, potential, kappa, run, band, 0.7 * tolerance / totalPanels / (1 << run.Halvings));
        }

        if (count == 1)
        {
            var (groupError, isTooWide) = leaves!.Compute(first, target);
            return isTooWide && run.Halvings < MaxHalvings ? ComputeGroups(run.Halve(first), null, 0, 2, target) : groupError;
        }

        // Full subtrees below and an uneven split on top waste the fewest nodes.
        int share = 1;
        while (share * (Fanout + 1) < count)
        {
            share *= Fanout;
        }

        int parts = (count + share - 1) / share, nodes = Math.Min(target.Count, NodesFor((count + parts - 1) / parts * Simd.MaxLanes * run.Width));
        var children = new Transfer[parts];
        for (int part = 0; part < parts; part++)
        {
            children[part] = new Transfer(scratch, nodes);
        }

        double error = 0;
        if (leaves is null)
        {
            error = Share(run, first, count, children);
        }
        else
        {
            for (int part = 0; part < parts; part++)
            {
                error += ComputeGroups(run, leaves, first + count * part / parts, count * (part + 1) / parts - count * part / parts, children[part]);
            }
        }

        Join(children, target);
        return error;
    }

    private double Share(PanelRun run, int first, int count, Transfer[] children)
    {
        int parts = children.Length;
        var errors = new double[parts];
        workers.For(parts, count * CostOfGroup, part =>
            errors[part] = ComputeGroups(run, null, first + count * part / parts, count * (part + 1) / parts - count * part / parts, children[part]));
        return Magnitudes.Summarize(errors).Sum;
    }

    private void Join(Transfer[] children, Transfer target)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer coefficients = scratch.Zeros(target.Count), targetTwiddles = Chebyshev.Twiddles(scratch, target.Count), twiddles = default;
        var later = new Transfer(scratch, target.Count);
        for (int part = 0; part < children.Length; part++)
        {
            Transfer child = children[part], spread = part == 0 ? target : later;
            if (twiddles.Length != child.Count)
            {
                twiddles = Chebyshev.Twiddles(scratch, child.Count);
                coefficients.Slice(child.Count).Clear();
            }

            Chebyshev.ToCoefficients(child.Alpha, twiddles, coefficients);
            Chebyshev.ToValues(coefficients, targetTwiddles, spread.Alpha);
            Chebyshev.ToCoefficients(child.Beta, twiddles, coefficients);
            Chebyshev.ToValues(coefficients, targetTwiddles, spread.Beta);
            if (part > 0)
            {
                target.Append(later, kappa);
            }
        }
    }
}
