using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>
/// Ever finer monodromies of one box, each on other panels than the last, so that the move of a root from one to the next measures its error.
/// Each is built when it is first asked for, in the innermost open scratch.
/// </summary>
internal sealed class MonodromySeries(PeriodicPotential potential, Box box, double tolerance, Workers workers)
{
    /// <summary>The number of members.</summary>
    public const int Length = 4;

    private const double Gain = 100;

    private readonly List<Monodromy> members = [];

    public Box Box => box;

    public Monodromy Get(Scratch scratch, int index)
    {
        while (members.Count <= index)
        {
            // M12 is as weak as the signal, and its zeros need as many digits of it.
            double accuracy = members.Count == 0 ? Math.Min(1e-7, tolerance / Gain) * Math.Min(1, potential.Peak) : members[^1].Accuracy / Gain;
            members.Add(new(scratch, potential, box, accuracy, members.Count == 0 ? 1 : members[^1].Panels + 1, workers));
        }

        return members[index];
    }
}
