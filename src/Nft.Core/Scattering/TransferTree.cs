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
    private const int Fanout = 4, MaxHalvings = 6, MostLeafGroups = 16;

    // A subtree of this many groups is worth a thread, and its own leaf tables.
    private const int SharedGroups = 128;

    private const double CostOfGroup = 3e4;

    private double panelBudget;

    /// <summary>The nodes that a stretch of time needs.</summary>
    public int NodesFor(double length) =>
        Fft.FastLength(Chebyshev.NodesFor(band.Length / 2 * length, 0.02 * tolerance * length / potential.Support.Length));

    /// <summary>Fills the matrix of a part of the support at its Chebyshev nodes, and returns the sum of the panels' errors.</summary>
    public double Compute(Interval span, double panelWidth, Transfer target)
    {
        PanelRun[] runs = PanelRun.Cover(potential, span, panelWidth);
        panelBudget = 0.7 * tolerance * span.Length / potential.Support.Length / PanelRun.Total(runs);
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
        Transfer[] halves = [target.Part(scratch, NodesFor(runs[middle - 1].Span.High - runs[first].Span.Low)),
            target.Part(scratch, NodesFor(runs[end - 1].Span.High - runs[middle].Span.Low), isFirst: false)];
        double error = ComputeRuns(runs, first, middle - first, halves[0]) + ComputeRuns(runs, middle, end - middle, halves[1]);
        Join(halves, target);
        return error;
    }

    private double ComputeGroups(PanelRun run, GroupTransfers? leaves, int first, int count, Transfer target)
    {
        using var scratch = Scratch.Open();
        if (leaves is null && count <= SharedGroups)
        {
            var (leafNodes, leafGroups) = LeafOf(run);
            double budget = panelBudget / (1 << run.Halvings);
            leaves = new GroupTransfers(scratch, potential, kappa, run, band, Math.Min(target.Count, leafNodes), budget) { Groups = leafGroups };
        }

        // Full subtrees below and an uneven split on top waste the fewest nodes.
        int share = leaves?.Groups ?? LeafOf(run).Groups;
        if (count <= share)
        {
            return ComputeLeaf(run, leaves!, first, count, target);
        }

        while (share * (Fanout + 1) < count)
        {
            share *= Fanout;
        }

        int parts = (count + share - 1) / share, nodes = Math.Min(target.Count, NodesFor((count + parts - 1) / parts * Simd.MaxLanes * run.Width));
        nodes = Math.Max(nodes, leaves?.Nodes ?? 0);
        var children = new Transfer[parts];
        for (int part = 0; part < parts; part++)
        {
            children[part] = target.Part(scratch, nodes, isFirst: part == 0);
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

    private double ComputeLeaf(PanelRun run, GroupTransfers leaves, int first, int count, Transfer target)
    {
        using var scratch = Scratch.Open();
        Transfer leaf = target.Count == leaves.Nodes ? target : target.Part(scratch, leaves.Nodes);
        leaf.SetIdentity();
        double error = 0;
        for (int group = first; group < first + count; group++)
        {
            error += leaves.Append(group, run.Halvings < MaxHalvings, leaf) ?? AppendHalved(run, group, leaf);
        }

        if (leaf.Count != target.Count)
        {
            Join([leaf], target);
        }

        return error;
    }

    private double AppendHalved(PanelRun run, int group, Transfer target)
    {
        using var scratch = Scratch.Open();
        Transfer halves = target.Part(scratch, target.Count, isFirst: false);
        double error = ComputeGroups(run.Halve(group), null, 0, 2, halves);
        target.Append(halves, kappa);
        return error;
    }

    /// <summary>The nodes and the groups of a leaf. Node counts come in coarse steps, which may leave room for more than one group.</summary>
    private (int Nodes, int Groups) LeafOf(PanelRun run)
    {
        double length = Simd.MaxLanes * run.Width;
        int nodes = NodesFor(length), groups = 1;
        while (groups < Math.Min(run.Groups, MostLeafGroups) && NodesFor((groups + 1) * length) <= nodes)
        {
            groups++;
        }

        return (nodes, groups);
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
        Transfer later = target.Part(scratch, target.Count, isFirst: false);
        for (int part = 0; part < children.Length; part++)
        {
            Transfer child = children[part], spread = part == 0 ? target : later;
            if (twiddles.Length != child.Count)
            {
                twiddles = Chebyshev.Twiddles(scratch, child.Count);
                coefficients.Slice(child.Count).Clear();
            }

            for (int entry = 0; entry < spread.Entries; entry++)
            {
                Chebyshev.ToCoefficients(child[entry], twiddles, coefficients);
                Chebyshev.ToValues(coefficients, child.Count, targetTwiddles, spread[entry]);
            }

            if (part > 0)
            {
                target.Append(later, kappa);
            }
        }
    }
}
