using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>Turns a search into a discrete spectrum with its errors, and says what could not be settled.</summary>
internal sealed class EigenvalueReport(Potential potential, Findings findings)
{
    // A signal is not trusted to be exact beyond this when telling a double eigenvalue from a pair.
    private const double Exactness = 1e-9;

    /// <summary>The largest error from the integration and rounding.</summary>
    public double MethodError { get; private set; }

    /// <summary>The largest error from the signal's sampling.</summary>
    public double SamplingError { get; private set; }

    /// <summary>The largest error of a norming constant or residue, relative, or of the eigenvalue, for a unit error in the eigenvalue.</summary>
    public static double Sensitivity(BoundState state, BoundState[] all, Potential potential)
    {
        double nearest = double.PositiveInfinity;
        foreach (BoundState other in all)
        {
            nearest = other == state ? nearest : Math.Min(nearest, (other.Eigenvalue - state.Eigenvalue).Norm());
        }

        double width = Math.Min(1 / Math.Abs(state.Eigenvalue.Imaginary), potential.Support.Length);
        return Math.Max(1, 2 * Math.Abs(state.Time + potential.Origin) + state.Drift + width + 2 / Math.Sqrt(nearest));
    }

    public DiscreteSpectrum Compute(ForwardOptions options, TransformMethod method, Workers workers)
    {
        // Klaus and Shaw: no eigenvalue exists while ∫|q| dt < π/2.
        if (potential.Area < 1.4)
        {
            return new([], []);
        }

        using var scratch = Scratch.Open();
        var search = new EigenvalueSearch(potential, method, findings.Tolerance, workers);
        var (candidates, count, scan) = options.EigenvalueGuesses is { } guesses
            ? (search.FromGuesses(scratch, [.. guesses]), guesses.Count, null)
            : search.Run(scratch);
        double duration = potential.Support.Length;
        BoundState[] roots = Array.FindAll(candidates, state => state.Correction.Magnitude * duration < 1e-4
            && state.Eigenvalue.Imaginary > -1e-4 / duration);
        BoundState[] states = Array.FindAll(roots, state => state.Eigenvalue.Imaginary > Math.Min(Doubt(state), 1e-5 / duration));
        Array.Sort(states, (x, y) => y.Eigenvalue.Imaginary.CompareTo(x.Eigenvalue.Imaginary));
        BoundState[] listed = Array.FindAll(states, state => options.SearchBox?.Contains(state.Eigenvalue) != false);
        if (scan is null)
        {
            if (listed.Length < count)
            {
                findings.Warn(WarningCause.EigenvalueCountUnsettled, $"{count - listed.Length} of {count} guesses led to no eigenvalue.", "");
            }

            return Assemble(listed, search);
        }

        if (states.Length < roots.Length || scan.DarkLength > 0 || scan.Least < Math.Clamp(10 * findings.Tolerance, 1e-8, 1e-4))
        {
            findings.Warn(WarningCause.RealAxisZero,
                $"a has a zero on or next to the real axis: |a| falls to {scan.Least:0.#e0} at ξ = {scan.LeastAt:0.####}.",
                "It is not listed unless it lies clearly above the axis, and the least change to the signal can turn it into an eigenvalue.");
        }

        CheckCount(states.Sum(state => 4 * state.Eigenvalue.Imaginary), roots.Length, count, scan);
        return Assemble(listed, search);
    }

    /// <summary>How far an eigenvalue could be moved by what is not known about a signal that is meant to be exact.</summary>
    private double Doubt(BoundState state) => state.IntegrationError + state.RoundingError + state.Correction.Magnitude
        + state.Condition * Math.Min(Exactness, potential.SamplingError + potential.TrimmingError + potential.CutArea);

    private void CheckCount(double solitonEnergy, int found, int count, AxisScan scan)
    {
        // An edge adds a tail |q|² / 4ξ² to the radiation that the linear spectrum of the faded signal lacks.
        double outside = potential.Linear.EnergyOutside(scan.Band) + potential.Edge * potential.Edge / scan.Band.Length;
        double allowance = 3 * outside + scan.Step * (0.3 + 0.3 * scan.RoughCells)
            + (1e-3 + Math.Min(0.1, potential.SamplingError)) * potential.Energy;
        double missing = potential.Energy - solitonEnergy - scan.Energy;
        if (found != count || Math.Abs(missing) > allowance || scan.DarkLength > scan.Step)
        {
            string winding = count < 0 ? "unknown" : $"{count}";
            findings.Warn(WarningCause.EigenvalueCountUnsettled,
                $"{found} eigenvalues were found, the winding number of a is {winding}, and the energy is off by {missing:G3}.",
                "Their count could not be settled, and some may be missing.");
        }
    }

    private DiscreteSpectrum Assemble(BoundState[] states, EigenvalueSearch search)
    {
        Complex[] eigenvalues = new Complex[states.Length], norming = new Complex[states.Length], residues = new Complex[states.Length];
        for (int k = 0; k < states.Length; k++)
        {
            BoundState state = states[k];
            BoundState[] cluster = Array.FindAll(states,
                other => (other.Eigenvalue - state.Eigenvalue).Magnitude <= 3 * (Doubt(state) + Doubt(other)));
            Complex logNorming = state.LogRatio - new Complex(0, 2 * (state.Time + potential.Origin)) * state.Eigenvalue;
            foreach (BoundState member in cluster)
            {
                eigenvalues[k] += member.Eigenvalue / cluster.Length;
            }

            eigenvalues[k] = cluster.Length == 2 ? search.CenterOfDouble(eigenvalues[k]) : eigenvalues[k];
            norming[k] = logNorming;
            residues[k] = cluster.Length > 1 ? Amplitudes.LogOfZero : logNorming - state.LogSlope;
            double sensitivity = Sensitivity(state, cluster.Length > 1 ? [] : states, potential);
            double own = state.IntegrationError + state.RoundingError + state.Correction.Magnitude + 1e-16 * state.Eigenvalue.Magnitude;
            double spread = cluster.Length > 1 ? (state.Eigenvalue - eigenvalues[k]).Magnitude : 0;
            MethodError = Math.Max(MethodError,
                sensitivity * (own + spread) + search.ChainError + potential.TrimmingError * (1 + potential.Support.Length * state.Condition));
            SamplingError = Math.Max(SamplingError, potential.SamplingError * (1 + sensitivity * state.Condition / 4));
            if (cluster.Length > 1 && cluster[0] == state)
            {
                string kind = cluster.Length == 2 ? "double" : "multiple";
                findings.Warn(WarningCause.MultipleEigenvalue,
                    $"The eigenvalue {eigenvalues[k].Real:0.######}+{eigenvalues[k].Imaginary:0.######}i is {kind} (multiplicity {cluster.Length}).",
                    "That is as far as the signal's precision can tell. It is listed that often, with 0 for the residue that it lacks.");
            }
        }

        return FromLogarithms(eigenvalues, norming, residues);
    }

    private DiscreteSpectrum FromLogarithms(Complex[] eigenvalues, Complex[] logNorming, Complex[] logResidues)
    {
        foreach (Complex[] logs in (Complex[][])[logNorming, logResidues])
        {
            for (int k = 0; k < logs.Length; k++)
            {
                if (!Complex.IsFinite(logs[k]))
                {
                    (logs[k], MethodError) = (0, double.PositiveInfinity);
                }
            }
        }

        var spectrum = DiscreteSpectrum.FromLogarithms(eigenvalues, logNorming, logResidues);
        if (spectrum.IsClipped)
        {
            findings.Warn(WarningCause.OutOfRange, $"{DiscreteSpectrum.ClippedWarning.Message}", "");
        }

        return spectrum;
    }
}
