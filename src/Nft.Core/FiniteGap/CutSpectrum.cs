using System.Collections.Immutable;

namespace Nft.FiniteGap;

/// <summary>What is done to the cuts of a periodic spectrum without making its signal: checking, and evolving.</summary>
internal static class CutSpectrum
{
    // The relative error of the ends of the cuts, at best.
    private const double Rounding = 2e-15;

    /// <summary>Where the point λ = 0 of the signal without its phase shift lies.</summary>
    public static double Offset(PeriodicSpectrum spectrum) => -spectrum.PhaseShift / (2 * spectrum.Period);

    /// <summary>The curve of q exp(-iθt/L), which has the phases of q at t = 0.</summary>
    public static Curve CurveOf(IEnumerable<Cut> cuts, PeriodicSpectrum spectrum, Workers workers, bool hasLogarithms = false)
    {
        double offset = Offset(spectrum);
        return new(new CutMesh([.. cuts.Select(cut => new Cut(cut.Start - offset, cut.End - offset))], workers), hasLogarithms);
    }

    /// <exception cref="InvalidInputException">The spectrum has no phases, or its cuts are those of no signal.</exception>
    public static Cut[] CheckedCuts(PeriodicSpectrum spectrum)
    {
        if (double.IsPositiveInfinity(spectrum.CutError))
        {
            throw new InvalidInputException(
                "The periodic spectrum has no phases, and its points alone do not fix a signal. See the forward transform's options and warnings.");
        }

        ImmutableArray<SpectralCut> given = spectrum.Cuts;
        Require.AtMost(given.Length, CutMesh.MostCuts, "cuts");
        Require.Finite([.. given.Select(cut => cut.Start - cut.End + cut.Phase)], "cut");
        Cut[] cuts = [.. given.Select(cut => new Cut(cut.Start, cut.End))];
        HashSet<Complex> ends = [.. cuts.SelectMany(cut => (Complex[])[cut.Start, cut.End])];
        bool isFocusing = spectrum.Nonlinearity == Nonlinearity.Focusing;
        if (!ends.All(end => isFocusing ? end.Imaginary != 0 && ends.Contains(Complex.Conjugate(end)) : end.Imaginary == 0))
        {
            throw new InvalidInputException(isFocusing
                ? "The ends of focusing cuts must lie off the real axis, in conjugate pairs."
                : "The ends of defocusing cuts must be real.");
        }

        CutMesh.MeasureSpacing(cuts);
        if (cuts.All(cut => cut.IsOwnConjugate) && given.Any(cut => cut.Phase.Imaginary != 0))
        {
            throw new InvalidInputException("The phases must be real, as no cut lies wholly off the real axis.");
        }

        return cuts;
    }

    public static PeriodicSpectrum Evolve(PeriodicSpectrum spectrum, double distance)
    {
        Require.Finite([distance], "distance");
        Cut[] cuts = CheckedCuts(spectrum);
        if (cuts.Length == 0 || distance == 0)
        {
            return spectrum;
        }

        Curve curve = CurveOf(cuts, spectrum, Workers.Single);
        Complex[] rates = Rates(curve.Integrals, cuts.Length, Offset(spectrum));
        Complex[] phases = curve.Reduce([.. spectrum.Cuts.Select((cut, j) => cut.Phase - rates[j] * distance)]);
        if (!phases.All(Complex.IsFinite))
        {
            throw new InvalidInputException("The distance is too long for double precision.");
        }

        return spectrum with
        {
            Cuts = [.. spectrum.Cuts.Zip(phases, (cut, phase) => cut with { Phase = phase })],
            CutError = spectrum.CutError + EvolutionError(spectrum, curve, rates, Math.Abs(distance)),
            Auxiliary = [],
        };
    }

    /// <summary>Gj with the phase shift put back in.</summary>
    private static Complex[] Rates(AbelianIntegrals integrals, int count, double offset) => [.. Enumerable.Range(0, count).Select(j =>
        2 * integrals.Mean(AbelianIntegrals.Energy, j) + 4 * offset * (2 * integrals.Mean(AbelianIntegrals.Momentum, j) + offset))];

    /// <summary>What the rounding of the cuts does to the signal over a distance. The rates are found again with the ends moved by as much.</summary>
    private static double EvolutionError(PeriodicSpectrum spectrum, Curve curve, Complex[] rates, double distance)
    {
        double amplitude = curve.Mesh.Amplitude;
        double rounding = Rounding * Math.Max(amplitude, 1 / spectrum.Period);
        double move = Math.Min(rounding, curve.Mesh.LeastSpacing / 4);
        var moved = new CutMesh([.. curve.Cuts.Select(cut => cut.Lengthened(-Math.Min(move, cut.Radius.Magnitude / 4)))], Workers.Single);
        Complex[] others = Rates(new AbelianIntegrals(moved, AbelianIntegrals.FirstLogarithm), rates.Length, Offset(spectrum));
        double error = 0, sensitivity = 0, fastest = 2 * amplitude * amplitude;
        for (int j = 0; j < rates.Length; j++)
        {
            Cut cut = curve.Cuts[j];
            double radius = cut.Radius.Magnitude;
            double slope = (rates[j] - others[j]).Magnitude / move, leverage = distance * (cut.IsOwnConjugate ? radius : amplitude);
            error += (slope * rounding + Rounding * rates[j].Magnitude) * leverage;
            sensitivity += slope * leverage;
            if (!cut.IsOwnConjugate)
            {
                // An instability magnifies the rounding of its seed until it has grown to full size, and again each time that it recurs.
                double growth = Math.Abs(rates[j].Imaginary) * distance;
                double fullSize = Math.Max(1, Math.Log(amplitude / radius) + Math.Abs(spectrum.Cuts[j].Phase.Imaginary));
                error += rounding * Math.Exp(Math.Min(growth, fullSize)) * Math.Max(1, growth / fullSize);
                sensitivity += amplitude / radius * growth / fullSize;
                fastest = Math.Max(fastest, Math.Abs(rates[j].Imaginary));
            }
        }

        // Ends that are worse than rounding mistime each recurrence. Until the next one, the error so far grows at most as an instability does.
        if (spectrum.EndError > 0)
        {
            error += Math.Min(sensitivity * spectrum.EndError, Math.Max(spectrum.CutError, rounding) * double.ExpM1(fastest * distance));
        }

        return error < 4 * amplitude ? error : 4 * amplitude;
    }
}
