using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>What a search leaves: a state for each of its points, zero or not, and the solver that they were polished on.</summary>
internal sealed record Roots(BoundState[] States, JostSolver Solver);

/// <summary>Integrates ever more finely until the zeros that a search has found meet the tolerance.</summary>
internal sealed class RootRefinement(Potential potential, double tolerance, Workers workers)
{
    /// <summary>The rounds without a newly settled point after which an iteration is taken to be stuck.</summary>
    public const int Patience = 25;

    private const int MaxAttempts = 4;

    // The room that a zero gets for moving to a finer solver, as a share of its height.
    private const double Margin = 0.2;

    /// <summary>An accuracy that meets the tolerance for well-conditioned eigenvalues.</summary>
    public double FirstAccuracy => Math.Clamp(tolerance / (3 * (1 + potential.Peak / potential.TimeUnit)), JostSolver.Finest, 1e-5);

    public JostSolver Solver(Scratch scratch, SearchRegion region, double accuracy) => new(scratch, potential, region, accuracy, workers);

    public RootIteration Iteration(Complex[] points, IBackground? background) => new(points, background, potential.Support.Length, workers);

    /// <param name="scratch">Holds the finer solvers.</param>
    /// <param name="solver">The solver on which the points have been iterated.</param>
    /// <param name="points">The points.</param>
    /// <param name="converge">Iterates them on a finer solver.</param>
    public Roots Run(Scratch scratch, JostSolver solver, Complex[] points, Action<JostSolver> converge)
    {
        for (int attempt = 1; ; attempt++)
        {
            // A search on a rough solver is polished only to learn how fine the next must be.
            BoundState[] states = solver.Polish(points, Math.Max(tolerance, solver.Accuracy));
            double excess = 0;
            bool areFixed = true;
            foreach (BoundState state in states)
            {
                double reducible = state.IntegrationError > state.RoundingError ? state.IntegrationError : 0;
                double error = state.IsZero(potential) ? reducible * state.Sensitivity(states, potential) : 0;
                double magnification = state.IsZero(potential) ? state.Magnification : 1;
                excess = Math.Max(excess, (error + magnification * solver.Error) / (0.5 * tolerance));
                areFixed &= state.IsZero(potential) && state.IntegrationError < 0.1 * Margin * state.Eigenvalue.Imaginary;
            }

            if (!(excess > 1) || solver.IsFinest || attempt == MaxAttempts)
            {
                return new(states, solver);
            }

            SearchRegion region = areFixed ? SearchRegion.Around(points, Margin).Within(solver.Region) : solver.Region;
            solver = Solver(scratch, region, Math.Max(JostSolver.Finest, Math.Min(solver.Accuracy, solver.Error) / (10 * excess)));
            converge(solver);
        }
    }
}
