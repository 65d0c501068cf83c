using Nft.Potentials;
using Nft.Scattering;
using Nft.Spps;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>
/// Finds all eigenvalues of a focusing potential. The winding number of a says how many there are, a simultaneous iteration finds
/// that many, and Newton's method on the differential equation polishes them.
/// </summary>
internal sealed unsafe class EigenvalueSearch(Potential potential, TransformMethod method, double tolerance, Workers workers)
{
    // Where the linear spectrum is weaker than this, the signal is as good as linear; a soliton's peaks at π.
    private const double LinearLevel = 0.02;

    private const double Finest = 1e-15;

    // Iterations before the points that have not settled are guessed afresh.
    private const int Patience = 25;

    private readonly double height = 1.05 * potential.Peak;
    private PanelChain? finalChain;

    // A noisy signal is not worth integrating much better than its samples fix it.
    private double Target => Math.Max(tolerance, 1e-3 * potential.SamplingError);

    private double FirstAccuracy => Math.Clamp(Target / (3 * (1 + potential.Peak)), Finest, 1e-5);

    /// <summary>The eigenvalues, their count by winding number, and the scan of the real axis.</summary>
    public (BoundState[] States, int Count, AxisScan? Scan) Run(Scratch scratch)
    {
        double accuracy = FirstAccuracy;
        Interval band = potential.Linear.Band(LinearLevel).Widen(2 * potential.Edge + 1 / potential.Support.Length);
        PanelChain chain = Chain(scratch, band, accuracy);
        double endPhases = EndPhases(chain, band);
        for (int widening = 0; double.IsNaN(endPhases) && widening < 6; widening++)
        {
            band = band.Widen(Math.Max(band.Length / 4, potential.Peak / 4));
            chain = Chain(scratch, band, accuracy);
            endPhases = EndPhases(chain, band);
        }

        var (scan, series) = Scan(scratch, band, Math.Clamp(accuracy * 100, 1e-7, 1e-5));
        if (scan.DarkLength > 0)
        {
            (scan, series) = Scan(scratch, band, 1e-13);
        }

        if (scan.Least < 100 * accuracy)
        {
            accuracy = Math.Max(Finest, scan.Least / 100);
            chain = Chain(scratch, band, accuracy);
        }

        int count = double.IsNaN(endPhases) ? -1 : (int)Math.Round((scan.Phase[scan.Cells] + endPhases) / Math.Tau);
        if (count > Limits.Eigenvalues)
        {
            throw new InvalidInputException(
                $"The signal has {count} eigenvalues, more than the limit of {Limits.Eigenvalues}. "
                + "Ask for the continuous part alone, or split the signal.");
        }

        if (count <= 0)
        {
            return ([], count, scan);
        }

        var points = new Complex[count];
        int close = Math.Min(count, scan.CloseZeros.Count);
        scan.CloseZeros.CopyTo(0, points, 0, close);
        StartingPoints.Complete(scan, points, close, potential.Energy - scan.Energy, potential.Peak);
        var iteration = new RootIteration(scan, points, band, height, potential.Support.Length, workers);
        if (series is not null)
        {
            iteration.Run(series.LogDerivative, 50.0 * series.Tapered[0].Length, 0, Patience);
        }

        return (Refine(scratch, chain, band, accuracy, points, current => Converge(iteration, current, scan, points)), count, scan);
    }

    /// <summary>The zeros that some points lead to.</summary>
    public BoundState[] FromGuesses(Scratch scratch, Complex[] points)
    {
        if (points.Length == 0)
        {
            return [];
        }

        var band = new Interval(points.Min(point => point.Real - point.Imaginary), points.Max(point => point.Real + point.Imaginary));
        var iteration = new RootIteration(null, points, band, height, potential.Support.Length, workers);
        return Refine(scratch, Chain(scratch, band, FirstAccuracy), band, FirstAccuracy, points,
            chain => iteration.Run((lambda, result) => LogDerivative(chain, lambda, result), chain.Cost, 0, Patience));
    }

    private BoundState[] Refine(Scratch scratch, PanelChain chain, Interval band, double accuracy, Complex[] points, Action<PanelChain> converge)
    {
        double target = Target;
        for (int attempt = 0; ; attempt++)
        {
            converge(chain);
            BoundState[] states = Polish(chain, points, target);
            double excess = 0;
            foreach (BoundState state in states)
            {
                double reducible = state.IntegrationError > state.RoundingError ? state.IntegrationError : 0;
                excess = Math.Max(excess, (reducible * EigenvalueReport.Sensitivity(state, states, potential) + chain.Error) / (0.5 * target));
            }

            if (!(excess > 1) || accuracy <= Finest || attempt == 3)
            {
                finalChain = chain;
                return states;
            }

            accuracy = Math.Max(Finest, Math.Min(accuracy, chain.Error) / (10 * excess));
            chain = Chain(scratch, band, accuracy);
        }
    }

    /// <summary>The sum of the errors of the panels that the eigenvalues were polished on.</summary>
    public double ChainError => finalChain?.Error ?? 0;

    /// <summary>Rounding blurs a double zero of a by its square root, but it is a simple zero of a', which one secant step finds.</summary>
    public Complex CenterOfDouble(Complex guess)
    {
        using var scratch = Scratch.Open();
        var end = new JostRecord(scratch, 1);
        double offset = 1e-6 * guess.Imaginary;
        finalChain!.Sweep([guess - offset, guess + offset], fromRight: false, end);
        Complex before = end.Slope(0, 0), after = end.Slope(0, 1) * Math.ScaleB(1, end.Exponent(0, 1) - end.Exponent(0, 0));
        Complex step = offset * (before + after) / (before - after);
        return step.Magnitude < 100 * offset ? guess + step : guess;
    }

    private static void LogDerivative(PanelChain chain, ReadOnlySpan<Complex> lambda, Span<Complex> result)
    {
        using var scratch = Scratch.Open();
        var end = new JostRecord(scratch, 1);
        chain.Sweep(lambda, fromRight: false, end);
        for (int lane = 0; lane < lambda.Length; lane++)
        {
            result[lane] = end.Slope(0, lane) / end.U(0, lane);
        }
    }

    /// <summary>
    /// The phase that a gains from -∞ to the band and from the band to +∞. Out there the a of every leading part of the signal keeps
    /// away from 0, so following its phase in time gives the same as following it in ξ. NaN if the band is too narrow for that.
    /// </summary>
    private static double EndPhases(PanelChain chain, Interval band)
    {
        using var scratch = Scratch.Open();
        var record = new JostRecord(scratch, chain.Panels + 1);
        chain.Sweep([band.Low, band.High], fromRight: false, record);
        return record.PhaseGain(chain.Panels, 0, 0.5) - record.PhaseGain(chain.Panels, 1, 0.5);
    }

    private void Converge(RootIteration iteration, PanelChain chain, AxisScan scan, Complex[] points)
    {
        void Function(ReadOnlySpan<Complex> lambda, Span<Complex> result) => LogDerivative(chain, lambda, result);
        for (int settled = 0, fruitless = 0; ;)
        {
            // High eigenvalues settle in layers and a multiple one slowly, so each fruitless round gets more time.
            (int before, settled) = (settled, iteration.Run(Function, chain.Cost, settled, (Patience << fruitless) + (points.Length - settled) / 2));
            fruitless += settled == before ? 1 : 0;
            if (settled == points.Length || fruitless == 4)
            {
                return;
            }

            if (fruitless % 2 == 0)
            {
                StartingPoints.Complete(scan, points, settled, potential.Energy - scan.Energy, potential.Peak);
            }
        }
    }

    private PanelChain Chain(Scratch scratch, Interval band, double accuracy)
    {
        // Under a whole period, a turns by less than π on a panel.
        double width = Math.Min(0.9, Ladder.Periods(accuracy / 10)) * potential.ShortestPeriod(band, height, accuracy);
        for (int halvings = 0; ; halvings++, width /= 2)
        {
            var chain = new PanelChain(scratch, potential, PanelRun.Cover(potential, potential.Support, width), band, height, accuracy);
            if (chain.Error <= Math.Max(accuracy, 1e-16 * chain.Panels) || halvings == 3)
            {
                return chain;
            }
        }
    }

    private (AxisScan Scan, JostSeries? Series) Scan(Scratch scratch, Interval band, double accuracy)
    {
        IBandSpectrum spectrum = method == TransformMethod.Spps
            ? new SppsSpectrum(scratch, potential, 1, band, height, potential.Support.Center, accuracy, workers)
            : new TreeSpectrum(scratch, potential, 1, band, accuracy, workers);
        return (new AxisScan(scratch, spectrum, band, potential.Support.Length), (spectrum as SppsSpectrum)?.Series);
    }

    private BoundState[] Polish(PanelChain chain, Complex[] points, double target)
    {
        var states = new BoundState[points.Length];
        int batches = (points.Length + Simd.MaxLanes - 1) / Simd.MaxLanes;
        workers.For(batches, 2 * batches * chain.Cost, batch =>
        {
            using var scratch = Scratch.Open();
            JostRecord left = new(scratch, chain.Panels + 1), right = new(scratch, chain.Panels + 1);
            int first = batch * Simd.MaxLanes;
            Span<Complex> lambda = points.AsSpan(first, Math.Min(Simd.MaxLanes, points.Length - first));
            for (int round = 0, unsettled = 1; round < 3 && unsettled > 0; round++)
            {
                chain.Sweep(lambda, fromRight: false, left);
                chain.Sweep(lambda, fromRight: true, right);
                unsettled = 0;
                for (int lane = 0; lane < lambda.Length; lane++)
                {
                    // a' is that of the point, so the point must be close for the residue's sake.
                    BoundState state = states[first + lane] = new BoundState(lambda[lane], chain, left, right, lane);
                    double step = state.Correction.Magnitude;
                    if (step * potential.Support.Length < 1e-4 && state.Eigenvalue.Imaginary > 0
                        && step > 3 * state.RoundingError && step * (1 + potential.Support.Length) > 0.01 * target)
                    {
                        lambda[lane] = state.Eigenvalue;
                        unsettled++;
                    }
                }
            }
        });
        return states;
    }
}
