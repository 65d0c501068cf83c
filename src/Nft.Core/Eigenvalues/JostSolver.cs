using Nft.Interpolation;
using Nft.Potentials;
using Nft.Scattering;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>The differential equation of a focusing potential over a region of λ, integrated to some accuracy.</summary>
internal sealed class JostSolver
{
    /// <summary>The best accuracy that rounding allows.</summary>
    public const double Finest = 1e-15;

    private readonly Potential potential;
    private readonly Workers workers;
    private readonly PanelTable table;

    /// <summary>Lasts as long as <paramref name="scratch"/> is open. The accuracy is the sum of the errors allowed to the panels.</summary>
    public JostSolver(Scratch scratch, Potential potential, SearchRegion region, double accuracy, Workers workers)
    {
        (this.potential, this.workers, Region, Accuracy) = (potential, workers, region, accuracy);

        // Under a whole period, a turns by less than π on a panel.
        double width = Math.Min(0.9, Ladder.Periods(accuracy / 10)) * potential.ShortestPeriod(region.Band, region.Height, accuracy);
        PanelChain chain = PanelChain.Resolve(scratch, potential, width, region.Band, region.Height, accuracy);
        table = new PanelTable(scratch, chain, Ellipse.Around(region.Band, region.Height), accuracy, workers);
    }

    public SearchRegion Region { get; }

    public double Accuracy { get; }

    /// <summary>Whether rounding keeps any solver from being better.</summary>
    public bool IsFinest => Accuracy <= Finest || Error > 2 * Accuracy;

    /// <summary>The sum of the panels' errors.</summary>
    public double Error => table.Error;

    /// <summary>What rounding adds to that.</summary>
    public double Rounding => 4e-16 * Math.Sqrt(table.Panels);

    /// <summary>
    /// The phase that a gains from -∞ to the band and from the band to +∞. Out there the a of every leading part of the signal keeps
    /// away from 0, so following its phase in time gives the same as following it in ξ. NaN if the band is too narrow for that.
    /// </summary>
    public double EndPhases()
    {
        using var scratch = Scratch.Open();
        var record = new JostRecord(scratch, table.Panels + 1, table.Polarizations);
        table.Sweep([Region.Band.Low, Region.Band.High], fromRight: false, record);
        return record.PhaseGain(table.Panels, 0, 0.5) - record.PhaseGain(table.Panels, 1, 0.5);
    }

    /// <summary>ln a and a'/a at any number of points.</summary>
    public (Complex[] Logs, Complex[] Slopes) Evaluate(Complex[] points)
    {
        Complex[] logs = new Complex[points.Length], slopes = new Complex[points.Length];
        InBatches(points.Length, 1, (first, count) =>
            Evaluate(points.AsSpan(first, count), logs.AsSpan(first, count), slopes.AsSpan(first, count)));
        return (logs, slopes);
    }

    /// <summary>As <see cref="RootIteration.Run"/>.</summary>
    public int Iterate(RootIteration iteration, int settled, int patience) =>
        iteration.Run((lambda, slopes) => Evaluate(lambda, [], slopes), table.Cost, Region, settled, patience);

    /// <summary>Rounding blurs a double zero of a by its square root, but it is a simple zero of a', which one secant step finds.</summary>
    public Complex CenterOfDouble(Complex guess)
    {
        using var scratch = Scratch.Open();
        var end = new JostRecord(scratch, 1, table.Polarizations);
        double offset = 1e-6 * guess.Imaginary;
        table.Sweep([guess - offset, guess + offset], fromRight: false, end);
        Complex before = end.Slope(0, 0), after = end.Slope(0, 1) * Math.ScaleB(1, end.Exponent(0, 1) - end.Exponent(0, 0));
        Complex step = offset * (before + after) / (before - after);
        return step.Magnitude < 100 * offset ? guess + step : guess;
    }

    /// <summary>Takes up to three of Newton's steps from each point that is near a zero, until they are far below a tolerance.</summary>
    public BoundState[] Polish(Complex[] points, double tolerance)
    {
        var states = new BoundState[points.Length];
        double duration = potential.Support.Length;
        InBatches(points.Length, 3, (first, count) =>
        {
            using var scratch = Scratch.Open();
            var left = new JostRecord(scratch, table.Panels + 1, table.Polarizations);
            var right = new JostRecord[table.Polarizations == 1 ? 1 : 3];
            for (int row = 0; row < right.Length; row++)
            {
                right[row] = new(scratch, table.Panels + 1, table.Polarizations);
            }

            Span<Complex> lambda = points.AsSpan(first, count);
            for (int round = 0, unsettled = 1; round < 3 && unsettled > 0; round++)
            {
                table.Sweep(lambda, fromRight: false, left);
                table.Sweep(lambda, fromRight: true, right);
                unsettled = 0;
                for (int lane = 0; lane < lambda.Length; lane++)
                {
                    // a' is that of the point, so the point must be close for the residue's sake.
                    BoundState state = states[first + lane] = new BoundState(lambda[lane], table, left, right, lane);
                    double step = state.Correction.Magnitude;
                    if (step * duration < 1e-4 && state.Eigenvalue.Imaginary > 0
                        && step > 3 * state.RoundingError && step * (1 / potential.TimeUnit + duration) > 0.01 * tolerance)
                    {
                        lambda[lane] = state.Eigenvalue;
                        unsettled++;
                    }
                }
            }
        });
        return states;
    }

    private void Evaluate(ReadOnlySpan<Complex> lambda, Span<Complex> logs, Span<Complex> slopes)
    {
        using var scratch = Scratch.Open();
        var end = new JostRecord(scratch, 1, table.Polarizations);
        table.Sweep(lambda, fromRight: false, end);
        for (int lane = 0; lane < lambda.Length; lane++)
        {
            slopes[lane] = end.Slope(0, lane) / end.U(0, lane);
        }

        for (int lane = 0; lane < logs.Length; lane++)
        {
            logs[lane] = Complex.Log(end.U(0, lane)) + Math.Log(2) * end.Exponent(0, lane);
        }
    }

    private void InBatches(int count, int sweeps, Action<int, int> work)
    {
        int batches = (count + Simd.MaxLanes - 1) / Simd.MaxLanes;
        workers.For(batches, sweeps * batches * table.Cost, batch => work(batch * Simd.MaxLanes, Math.Min(Simd.MaxLanes, count - batch * Simd.MaxLanes)));
    }
}
