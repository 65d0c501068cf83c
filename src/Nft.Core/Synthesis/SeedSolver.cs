using Nft.Peeling;
using Nft.Seeds;
using Nft.Spps;
using Nft.Vectors;

namespace Nft.Synthesis;

/// <summary>Finds the seed by the method asked for, or by whichever should do best, and then by the other if that one misses.</summary>
internal sealed class SeedSolver(Radiation radiation, ModulusOfA modulus, int kappa, double tolerance, Workers workers)
{
    // Below this |a|, the reflection counts as total, and auto prefers SPPS. Above the second, SPPS is no better than peeling.
    private const double TotalReflection = 1e-6, MildReflection = 0.05;

    // The most terms times instants for which auto tries SPPS: about a second.
    private const double AffordableWork = 1e6;

    /// <param name="scratch">Holds the solution.</param>
    /// <param name="method">The caller's choice.</param>
    /// <param name="wanted">The times, from the radiation's center, if nothing else is needed of the seed.</param>
    public SeedSolution Solve(Scratch scratch, TransformMethod method, EvenTimes? wanted)
    {
        var series = new SppsInverse(radiation, modulus, kappa, tolerance, workers);
        if (method == TransformMethod.Spps)
        {
            return series.Solve(scratch, wanted);
        }

        var peeling = new FastInverse(scratch, radiation, modulus, kappa, tolerance, workers);

        // A second method cannot mend what the samples themselves lack.
        bool wellSampled = radiation.Floor <= Math.Max(10 * tolerance, 1e-7 * radiation.HalfBand);
        if (method == TransformMethod.Fast || !wellSampled || SppsInverse.WorkFor(radiation) > AffordableWork)
        {
            return peeling.Solve(scratch);
        }

        double reachable = Math.Max(tolerance, 10 * Math.Max(radiation.AliasError, radiation.CutError));
        bool sppsFirst = modulus.Least < TotalReflection;
        SeedSolution first = sppsFirst ? series.Solve(scratch, wanted) : peeling.Solve(scratch);
        if (first.Error <= Math.Max(reachable, 1e-12 * first.Peak) || modulus.Least > MildReflection)
        {
            return first;
        }

        SeedSolution second = sppsFirst ? peeling.Solve(scratch) : series.Solve(scratch, wanted);
        return second.Error < first.Error || double.IsNaN(first.Error) ? second : first;
    }
}
