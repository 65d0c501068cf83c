using Nft.Potentials;
using Nft.Scattering;
using Nft.Spps;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>
/// Finds all eigenvalues of a focusing potential. The winding number of a says how many there are, a simultaneous iteration finds
/// that many, and Newton's method on the differential equation polishes them.
/// </summary>
internal sealed unsafe class EigenvalueSearch(Potential potential, TransformMethod method, RootRefinement refinement, Workers workers)
{
    private const int MaxWidenings = 6;

    // A crowd takes so many rounds that it pays to find it on a rough solver first.
    private const double CrowdedArea = 20 * Math.PI, RoughAccuracy = 1e-5;

    /// <summary>The zeros, if there are any; their count by winding number, or -1; and the scan of the real axis.</summary>
    public (Roots? Roots, int Count, AxisScan Scan) Run(Scratch scratch)
    {
        double accuracy = potential.Area > CrowdedArea ? RoughAccuracy : refinement.FirstAccuracy;
        JostSolver solver = refinement.Solver(scratch, SearchRegion.Of(potential), accuracy);
        double endPhases = solver.EndPhases();
        for (int widening = 0; double.IsNaN(endPhases) && widening < MaxWidenings; widening++)
        {
            solver = refinement.Solver(scratch, solver.Region.Widen(Math.Max(solver.Region.Band.Length, potential.Peak) / 4), accuracy);
            endPhases = solver.EndPhases();
        }

        var (scan, series) = Scan(scratch, solver.Region, Math.Clamp(refinement.FirstAccuracy * 100, 1e-7, 1e-5));
        if (scan.DarkLength > 0)
        {
            (scan, series) = Scan(scratch, solver.Region, 1e-13);
        }

        int count = double.IsNaN(endPhases) ? -1 : (int)Math.Round((scan.Phase[scan.Cells] + endPhases) / Math.Tau);
        if (count > Limits.Eigenvalues)
        {
            throw new InvalidInputException(
                $"The signal has {count} eigenvalues, more than the limit of {Limits.Eigenvalues}. "
                + "Ask for the continuous part alone, give a search box above the real axis, or split the signal.");
        }

        if (count <= 0)
        {
            return (null, count, scan);
        }

        if (scan.Least < 100 * accuracy)
        {
            solver = refinement.Solver(scratch, solver.Region, Math.Max(JostSolver.Finest, scan.Least / 100));
        }

        var points = new Complex[count];
        int close = Math.Min(count, scan.CloseZeros.Count);
        scan.CloseZeros.CopyTo(0, points, 0, close);
        StartingPoints.Complete(scan, points, close, potential.Energy - scan.Energy, potential.Peak);
        RootIteration iteration = refinement.Iteration(points, scan);
        if (series is not null)
        {
            iteration.Run(series.LogDerivative, 12.5 * series.Tapered.Length * series.Tapered[0].Length, solver.Region, 0, RootRefinement.Patience);
        }

        Converge(iteration, solver, scan);
        return (refinement.Run(scratch, solver, points, finer => Converge(iteration, finer, scan)), count, scan);
    }

    private void Converge(RootIteration iteration, JostSolver solver, AxisScan scan)
    {
        const int MostFruitless = 4;
        Complex[] points = iteration.Points;
        for (int settled = 0, fruitless = 0; ;)
        {
            // A crowd is slow to start settling and a multiple eigenvalue slow to end, so each fruitless try gets more time.
            int before = settled;
            settled = solver.Iterate(iteration, settled, (RootRefinement.Patience << fruitless) + (points.Length - settled) / 4);
            fruitless += settled == before ? 1 : 0;
            if (settled == points.Length || fruitless == MostFruitless)
            {
                return;
            }

            if (fruitless % 2 == 0)
            {
                StartingPoints.Complete(scan, points, settled, potential.Energy - scan.Energy, potential.Peak);
            }
        }
    }

    private (AxisScan Scan, JostSeries? Series) Scan(Scratch scratch, SearchRegion region, double accuracy)
    {
        IBandSpectrum spectrum = method == TransformMethod.Spps
            ? new SppsSpectrum(scratch, potential, 1, region.Band, region.Height, potential.Support.Center, accuracy, workers)
            : new TreeSpectrum(scratch, potential, 1, region.Band, accuracy, workers);
        return (new AxisScan(scratch, spectrum, region.Band, potential.Support.Length), (spectrum as SppsSpectrum)?.Series);
    }
}
