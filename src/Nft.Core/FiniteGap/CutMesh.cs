using Nft.Vectors;

namespace Nft.FiniteGap;

/// <summary>Cuts that do not touch, with the quadrature nodes of all of them in one list.</summary>
internal sealed class CutMesh
{
    /// <summary>The inverse's work grows with the cube of the number of cuts.</summary>
    public const int MostCuts = 400;

    // A matrix for this many takes 256 MiB.
    private const int MostNodes = 4096;

    // Cuts that come within this share of the signal's size are named as the cause of a missed tolerance.
    private const double TouchingShare = 0.01;

    private readonly int[] firstNodes;

    /// <exception cref="InvalidInputException">There are too many cuts, or some touch.</exception>
    public CutMesh(Cut[] cuts, Workers workers)
    {
        Require.AtMost(cuts.Length, MostCuts, "cuts");
        (Cuts, Workers, LeastSpacing) = (cuts, workers, MeasureSpacing(cuts));
        Amplitude = cuts.Max(cut => Math.Max(cut.Radius.Magnitude, Math.Abs(cut.End.Imaginary)));
        var rules = new (Node[] Nodes, double Error)[cuts.Length];
        workers.For(cuts.Length, 2e3 * cuts.Length * cuts.Length, k => rules[k] = CutQuadrature.For(cuts, k));
        Nodes = [.. rules.SelectMany(rule => rule.Nodes)];
        Require.AtMost(Nodes.Length, MostNodes, "quadrature nodes on the cuts");
        Owners = [.. rules.SelectMany((rule, k) => rule.Nodes.Select(_ => k))];
        Error = rules.Max(rule => rule.Error);
        firstNodes = new int[cuts.Length + 1];
        for (int k = 0; k < cuts.Length; k++)
        {
            firstNodes[k + 1] = firstNodes[k] + rules[k].Nodes.Length;
        }
    }

    public Cut[] Cuts { get; }

    public Workers Workers { get; }

    public Node[] Nodes { get; }

    /// <summary>The cut of each node.</summary>
    public int[] Owners { get; }

    /// <summary>The relative error of the worst rule.</summary>
    public double Error { get; }

    /// <summary>The least distance between two cuts, or between the ends of one that lies off the axis.</summary>
    public double LeastSpacing { get; }

    /// <summary>The size of the signal, roughly.</summary>
    public double Amplitude { get; }

    public bool AreTouching => LeastSpacing < TouchingShare * Amplitude;

    /// <summary>What to tell the user if <see cref="AreTouching"/>.</summary>
    public string Trouble => FormattableString.Invariant(
        $"Ends of cuts come within {LeastSpacing:0.#e0} of each other, which magnifies their rounding. Split steps carry such a signal better.");

    /// <exception cref="InvalidInputException">A cut has no length, or two touch.</exception>
    public static double MeasureSpacing(Cut[] cuts)
    {
        double least = double.PositiveInfinity;
        for (int j = 0; j < cuts.Length; j++)
        {
            if (cuts[j].Radius == 0)
            {
                throw new InvalidInputException($"The cut at index {j} has no length. Leave it out.");
            }

            least = cuts[j].IsOwnConjugate ? least : Math.Min(least, 2 * cuts[j].Radius.Magnitude);
            for (int k = 0; k < j; k++)
            {
                double distance = cuts[j].DistanceTo(cuts[k]);
                if (!(distance > 0))
                {
                    throw new InvalidInputException($"The cuts at indices {k} and {j} touch or cross. Join their ends in another way.");
                }

                least = Math.Min(least, distance);
            }
        }

        return least;
    }

    public (int First, int End) NodesOf(int cut) => (firstNodes[cut], firstNodes[cut + 1]);

    public Place PlaceOf(int node) => Cuts[Owners[node]].At(Nodes[node]);

    /// <summary>How each node acts on those of the other cuts: numerator(point, node) / (x - cos α), with x that of the acting node's cut.</summary>
    public ComplexRows Couple(Scratch scratch, Func<LocalPoint, Node, Complex> numerator)
    {
        ComplexRows matrix = scratch.ZeroRows(Nodes.Length, Nodes.Length);
        Workers.For(Nodes.Length, 30.0 * Nodes.Length * Nodes.Length, row =>
        {
            ComplexBuffer entries = matrix[row];
            for (int k = 0; k < Cuts.Length; k++)
            {
                if (k == Owners[row])
                {
                    continue;
                }

                LocalPoint point = Cuts[k].Locate(PlaceOf(row));
                for (int p = firstNodes[k]; p < firstNodes[k + 1]; p++)
                {
                    entries[p] = numerator(point, Nodes[p]) / point.From(Nodes[p]);
                }
            }
        });
        return matrix;
    }
}
