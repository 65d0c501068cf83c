using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>Runs the search that the options ask for, turns it into a discrete spectrum with its errors, and says what is not settled.</summary>
internal sealed class EigenvalueReport(Potential potential, ForwardOptions options, Findings findings, Workers workers)
{
    // A signal is not trusted to be exact beyond this when telling a double eigenvalue from a pair.
    private const double Exactness = 1e-9;

    // Klaus and Shaw: no eigenvalue exists while ∫|q| dt < π/2.
    private const double LeastArea = 1.4;

    private Roots? roots;
    private BoundState[] listed = [];
    private double samplingGain;

    // The least |a| on the real axis, as far as it is known.
    private double clearance;

    /// <summary>The largest error from the integration and rounding.</summary>
    public double MethodError { get; private set; }

    /// <summary>The largest error of the result for a unit of ∫|q| dt just outside the window.</summary>
    public double EdgeGain { get; private set; }

    /// <summary>The largest |Re λ| listed, in the potential's units.</summary>
    public double Reach { get; private set; }

    /// <summary>The energy of all solitons, listed or not; null where they were not all sought.</summary>
    public double? SolitonEnergy { get; private set; }

    /// <summary>The spectrum in the caller's units. <see cref="DistanceTo"/> holds for as long as <paramref name="scratch"/> is open.</summary>
    public DiscreteSpectrum Compute(Scratch scratch, TransformMethod method)
    {
        var refinement = new RootRefinement(potential, options.Tolerance, workers);
        if (potential.Area < LeastArea)
        {
            (SolitonEnergy, clearance) = (0, Math.Cos(potential.Area));
        }
        else if (options.EigenvalueGuesses is { } guesses)
        {
            roots = new GuidedSearch(potential, refinement, options.SearchBox).FromGuesses(scratch, guesses);
        }
        else if (options.SearchBox is null || !new GuidedSearch(potential, refinement, options.SearchBox).TryBox(scratch, out roots))
        {
            (roots, int count, AxisScan scan) = new EigenvalueSearch(potential, method, refinement, workers).Run(scratch);
            CheckSearch(count, scan);
        }

        listed = Array.FindAll(roots?.States ?? [], state => IsEigenvalue(state) && IsInBox(state));
        Array.Sort(listed, (x, y) => y.Eigenvalue.Imaginary.CompareTo(x.Eigenvalue.Imaginary));
        if (options.EigenvalueGuesses?.Count is int given && listed.Length < given)
        {
            findings.Warn(WarningCause.EigenvalueCountUnsettled, $"{given - listed.Length} of the {given} guesses led to no eigenvalue of their own.",
                "Leave out the guesses to search for all.");
        }

        return Assemble();
    }

    /// <summary>The result's error for a change of the signal that moves a and b by some amount. One that could bring a to 0 may hide an eigenvalue.</summary>
    public double ErrorFrom(double change) => Math.Max(samplingGain, 4 * change > clearance ? 1 : 0) * change;

    /// <summary>The largest change of the result if the signal were another one, close to it and on the same support.</summary>
    public double DistanceTo(Potential other)
    {
        if (listed.Length == 0)
        {
            return 0;
        }

        using var scratch = Scratch.Open();
        var solver = new JostSolver(scratch, other, roots!.Solver.Region, roots.Solver.Accuracy, workers);
        BoundState[] moved = solver.Polish(Array.ConvertAll(listed, state => state.Eigenvalue), options.Tolerance);
        double largest = 0;
        for (int k = 0; k < listed.Length; k++)
        {
            largest = Math.Max(largest, listed[k].DistanceTo(moved[k], potential));
        }

        return largest;
    }

    private bool IsEigenvalue(BoundState state) =>
        state.IsZero(potential) && state.Eigenvalue.Imaginary > Math.Min(Doubt(state), Math.Max(1e-5 / potential.Support.Length, state.RoundingError));

    /// <summary>One on an edge is inside, whichever way its error falls. A symmetric pulse has all its eigenvalues on a round number.</summary>
    private bool IsInBox(BoundState state) =>
        options.SearchBox?.Contains(state.Eigenvalue / potential.TimeUnit, 3 * Doubt(state) / potential.TimeUnit) != false;

    /// <summary>How far an eigenvalue could be moved by what is not known about a signal that is meant to be exact.</summary>
    private double Doubt(BoundState state) => state.IntegrationError + state.RoundingError + state.Correction.Magnitude
        + state.Condition * Math.Min(Exactness, potential.SamplingError + potential.TrimmingError + potential.CutArea);

    /// <summary>Holds a full search against the real axis, the winding number and the energy identity.</summary>
    private void CheckSearch(int count, AxisScan scan)
    {
        int zeros = 0, eigenvalues = 0;
        double energy = 0, unit = potential.TimeUnit;
        foreach (BoundState state in roots?.States ?? [])
        {
            zeros += state.IsZero(potential) ? 1 : 0;
            eigenvalues += IsEigenvalue(state) ? 1 : 0;
            energy += IsEigenvalue(state) ? 4 * state.Eigenvalue.Imaginary : 0;
        }

        (SolitonEnergy, clearance) = (energy, scan.Least);
        bool nearsZero = eigenvalues < zeros || scan.DarkLength > 0 || scan.Least < Math.Clamp(10 * findings.Tolerance, 1e-8, 1e-4);
        if (nearsZero && options.SearchBox?.Contains(scan.LeastAt / unit) != false)
        {
            findings.Warn(WarningCause.RealAxisZero,
                $"a has a zero on or next to the real axis: |a| falls to {scan.Least:0.#e0} at ξ = {scan.LeastAt / unit:G5}.",
                "It is not listed unless it lies clearly above the axis, and the least change to the signal can turn it into an eigenvalue.");
        }

        // An edge adds a tail |q|² / 4ξ² to the radiation that the linear spectrum of the faded signal lacks.
        double outside = potential.Linear.EnergyOutside(scan.Band) + potential.Edge * potential.Edge / scan.Band.Length;
        double allowance = 3 * outside + scan.Step * (0.3 + 0.3 * scan.RoughCells)
            + (1e-3 + Math.Min(0.1, potential.SamplingError)) * potential.Energy;
        double missing = potential.Energy - energy - scan.Energy;
        if (zeros != count || Math.Abs(missing) > allowance || scan.DarkLength > scan.Step)
        {
            string winding = count < 0 ? "unknown" : $"{count}";
            findings.Warn(WarningCause.EigenvalueCountUnsettled,
                $"{zeros} eigenvalues were found, the winding number of a is {winding}, and the energy is off by {missing / unit:G3}.",
                "Their count could not be settled, and some may be missing.");
        }
    }

    private DiscreteSpectrum Assemble()
    {
        Complex[] eigenvalues = new Complex[listed.Length], norming = new Complex[listed.Length], residues = new Complex[listed.Length];
        double[] doubts = Array.ConvertAll(listed, Doubt);
        for (int k = 0; k < listed.Length; k++)
        {
            BoundState state = listed[k];
            var (center, multiplicity, isFirst) = Cluster(k, doubts);
            eigenvalues[k] = center / potential.TimeUnit;
            norming[k] = state.LogNorming(potential);
            residues[k] = multiplicity > 1 ? Amplitudes.LogOfZero : state.LogResidue(potential);
            AddErrors(state, state.Sensitivity(multiplicity > 1 ? [] : listed, potential), (state.Eigenvalue - center).Magnitude);
            if (multiplicity > 1 && isFirst)
            {
                string kind = multiplicity == 2 ? "double" : "multiple";
                findings.Warn(WarningCause.MultipleEigenvalue,
                    $"The eigenvalue {eigenvalues[k].Real:0.######}+{eigenvalues[k].Imaginary:G6}i is {kind} (multiplicity {multiplicity}).",
                    "That is as far as the signal's precision can tell. It is listed that often, with 0 for the residue that it lacks.");
            }
        }

        return FromLogarithms(eigenvalues, norming, residues);
    }

    /// <summary>The middle and the number of the eigenvalues that cannot be told from one of them, and whether that is their first.</summary>
    private (Complex Center, int Multiplicity, bool IsFirst) Cluster(int k, double[] doubts)
    {
        Complex sum = 0;
        int count = 0, first = k;
        for (int other = 0; other < listed.Length; other++)
        {
            // The halves of a multiple eigenvalue are equally uncertain. One that is well fixed is not merged with one that is lost in rounding.
            double reach = 3 * Math.Min(doubts[k] + doubts[other], 4 * Math.Min(doubts[k], doubts[other]));
            if ((listed[other].Eigenvalue - listed[k].Eigenvalue).Norm() <= reach * reach || other == k)
            {
                (sum, count, first) = (sum + listed[other].Eigenvalue, count + 1, Math.Min(first, other));
            }
        }

        return (count == 2 ? roots!.Solver.CenterOfDouble(sum / 2) : sum / count, count, first == k);
    }

    private void AddErrors(BoundState state, double sensitivity, double spread)
    {
        double duration = potential.Support.Length;
        double own = state.IntegrationError + state.RoundingError + state.Correction.Magnitude + 1e-16 * state.Eigenvalue.Magnitude + spread;
        double trimming = potential.TrimmingError * (1 + (duration + sensitivity) * state.EdgeCondition);
        double turning = (state.Magnification - 1) * (roots!.Solver.Error + roots.Solver.Rounding + potential.TrimmingError);
        MethodError = Math.Max(MethodError, sensitivity * own + roots.Solver.Error + trimming + turning);
        Reach = Math.Max(Reach, Math.Abs(state.Eigenvalue.Real));
        samplingGain = Math.Max(samplingGain, state.Magnification + sensitivity * state.Condition / 4);
        EdgeGain = Math.Max(EdgeGain, (2 * duration + sensitivity) * state.EdgeCondition);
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

        DiscreteSpectrum spectrum = potential.Polarizations == 1
            ? DiscreteSpectrum.FromLogarithms(eigenvalues, logNorming, logResidues)
            : new(eigenvalues, Component(logNorming, 0), Component(logResidues, 0), Component(logNorming, 1), Component(logResidues, 1));
        if (spectrum.IsClipped)
        {
            findings.Warn(WarningCause.OutOfRange, $"{DiscreteSpectrum.ClippedWarning.Message}", "");
        }

        return spectrum;
    }

    private Amplitudes Component(Complex[] logs, int polarization)
    {
        // A share this small is rounding, and should not take a component out of range.
        const double Faintest = 1e-100;
        return Amplitudes.FromLogs([.. logs.Zip(listed, (log, state) =>
        {
            Complex share = polarization == 0 ? state.Direction.First : state.Direction.Second;
            return log.Real == Amplitudes.LogOfZero || share.Magnitude < Faintest ? Amplitudes.LogOfZero : log + Complex.Log(share);
        })]);
    }
}
