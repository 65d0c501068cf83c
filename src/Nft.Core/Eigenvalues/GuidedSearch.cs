using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>Finds the eigenvalues that a caller points to, without the cost of following a along the real axis.</summary>
internal sealed class GuidedSearch
{
    // Guesses are first given this share of their height to move in, since a small region is cheap.
    private const double GuessMargin = 0.6;

    private const int GuessPatience = 10, BoxTries = 3;

    // Successive multiples of this angle spread most evenly.
    private const double GoldenAngle = 2.399963229728653;

    private readonly Potential potential;
    private readonly RootRefinement refinement;
    private readonly SearchRegion limits;

    public GuidedSearch(Potential potential, RootRefinement refinement, SearchBox? box)
    {
        (this.potential, this.refinement) = (potential, refinement);

        // No end phases check this band, so it is widened by the most that the nonlinearity shifts a frequency.
        limits = SearchRegion.Of(potential).Widen(potential.Peak);
        limits = box is null ? limits : limits.Within(SearchRegion.Of(box, potential));
    }

    /// <summary>The zeros that guesses in the caller's units lead to; null if they cannot lead to any.</summary>
    public Roots? FromGuesses(Scratch scratch, IReadOnlyList<Complex> guesses)
    {
        if (guesses.Count == 0 || limits.IsEmpty)
        {
            return null;
        }

        var points = new Complex[guesses.Count];
        for (int k = 0; k < points.Length; k++)
        {
            // Equal points could not repel each other.
            Complex guess = limits.Clamp(guesses[k] * potential.TimeUnit);
            bool isTaken = Array.IndexOf(points, guess, 0, k) >= 0;
            points[k] = isTaken ? guess + Complex.FromPolarCoordinates(1e-3 * guess.Imaginary, GoldenAngle * k) : guess;
        }

        RootIteration iteration = refinement.Iteration(points, null);
        SearchRegion nearby = SearchRegion.Around(points, GuessMargin).Widen(0.1 / potential.Support.Length).Within(limits);
        JostSolver solver = refinement.Solver(scratch, nearby.IsEmpty ? limits : nearby, refinement.FirstAccuracy);
        Approach(solver, points);
        int settled = solver.Iterate(iteration, 0, GuessPatience);
        if (settled < points.Length)
        {
            solver = refinement.Solver(scratch, limits, refinement.FirstAccuracy);
            solver.Iterate(iteration, settled, RootRefinement.Patience);
        }

        return Refine(scratch, solver, iteration);
    }

    /// <summary>Finds all zeros in the box. Returns false if the box reaches the axis, or they cannot be counted or found this way.</summary>
    public bool TryBox(Scratch scratch, out Roots? roots)
    {
        roots = null;
        if (limits.IsEmpty || limits.Floor == 0)
        {
            return limits.IsEmpty;
        }

        JostSolver solver = refinement.Solver(scratch, limits, refinement.FirstAccuracy);
        var contour = new BoxContour(solver);
        Require.AtMost(contour.Count, Limits.Eigenvalues, "eigenvalues in the search box");
        if (contour.Count <= 0)
        {
            return contour.Count == 0;
        }

        RootIteration iteration = refinement.Iteration(new Complex[contour.Count], contour);
        for (int attempt = 1, settled = 0; attempt <= BoxTries && settled < contour.Count; attempt++)
        {
            Scatter(iteration.Points.AsSpan(settled), contour.Centroid, attempt);
            settled = solver.Iterate(iteration, settled, RootRefinement.Patience + contour.Count / 4);
        }

        roots = Refine(scratch, solver, iteration);
        return Array.TrueForAll(roots.States, state => state.IsZero(potential));
    }

    /// <summary>
    /// Moves each point to the pole of c + r / (λ - pole) fitted to a'/a around it. That is the nearest zero even where the many others of
    /// a noisy signal, which make up c, would draw Newton's method away.
    /// </summary>
    private static void Approach(JostSolver solver, Complex[] points)
    {
        const double Spacing = 1e-3, LongestMove = 0.5;
        var probes = new Complex[3 * points.Length];
        for (int i = 0; i < probes.Length; i++)
        {
            probes[i] = points[i / 3] + (i % 3 - 1) * Spacing * points[i / 3].Imaginary;
        }

        Complex[] slopes = solver.Evaluate(probes).Slopes;
        for (int k = 0; k < points.Length; k++)
        {
            Complex before = slopes[3 * k], here = slopes[3 * k + 1], after = slopes[3 * k + 2];
            Complex move = Spacing * points[k].Imaginary * (after - before) / (after + before - 2 * here), target = points[k] + move;
            bool isOwn = move.Magnitude < LongestMove * points[k].Imaginary;
            for (int other = 0; other < points.Length; other++)
            {
                isOwn &= other == k || (points[other] - target).Norm() > move.Norm();
            }

            points[k] = isOwn ? target : points[k];
        }
    }

    /// <summary>Spreads points like a sunflower's seeds around a center, over more of the box with each attempt.</summary>
    private void Scatter(Span<Complex> points, Complex center, int attempt)
    {
        center = limits.Clamp(center);
        double across = Math.Min(center.Real - limits.Band.Low, limits.Band.High - center.Real) + 1e-3 * limits.Band.Length;
        double up = Math.Min(center.Imaginary - limits.Floor, limits.Height - center.Imaginary) + 1e-3 * (limits.Height - limits.Floor);
        for (int k = 0; k < points.Length; k++)
        {
            Complex seed = Complex.FromPolarCoordinates(Math.Sqrt((k + 0.01) / points.Length) * attempt / BoxTries, GoldenAngle * (k + attempt));
            points[k] = center + new Complex(across * seed.Real, up * seed.Imaginary);
        }
    }

    private Roots Refine(Scratch scratch, JostSolver solver, RootIteration iteration) =>
        refinement.Run(scratch, solver, iteration.Points, finer => finer.Iterate(iteration, 0, GuessPatience));
}
