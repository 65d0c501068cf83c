using MathNet.Numerics.RootFinding;

namespace Nft.FiniteGap;

/// <summary>Places cuts of given lengths along the real axis so that each has the frequency of a harmonic of the period.</summary>
internal static class Carriers
{
    // In units of 1/L, in which neighboring harmonics are π apart.
    private const double Accuracy = 1e-12;

    private const double LeastStride = 1.0 / 256;

    public static SpectralCut[] Place(double period, IReadOnlyList<int> harmonics, ReadOnlySpan<Complex> amplitudes, Nonlinearity nonlinearity)
    {
        Require.Positive(period, "period");
        Require.SameLength(amplitudes.Length, "amplitudes", harmonics.Count, "harmonics");
        Require.Finite(amplitudes, "amplitude");
        if (harmonics.Distinct().Count() < harmonics.Count)
        {
            throw new InvalidInputException("A harmonic is listed twice. Give one amplitude for each.");
        }

        (double Goal, Complex Amplitude)[] carriers = [.. harmonics.Zip(amplitudes.ToArray(), (harmonic, amplitude) => (-Math.PI * harmonic, amplitude))
            .Where(carrier => carrier.amplitude != 0).OrderBy(carrier => carrier.Item1)];
        Require.AtMost(carriers.Length, CutMesh.MostCuts, "carriers");
        Complex unit = nonlinearity == Nonlinearity.Focusing ? Complex.ImaginaryOne : Complex.One;
        double[] goals = [.. carriers.Select(carrier => carrier.Goal)];
        double[] centers = Follow(goals, [.. carriers.Select(carrier => unit * carrier.Amplitude.Magnitude * period)]);
        return [.. carriers.Zip(centers, (carrier, center) => new SpectralCut(
            center / period - unit * carrier.Amplitude.Magnitude, center / period + unit * carrier.Amplitude.Magnitude, carrier.Amplitude.Phase))
            .Where(cut => cut.Start != cut.End)];
    }

    /// <summary>Raises the cuts from nothing to their full length, in strides that are short enough to keep them apart.</summary>
    private static double[] Follow(double[] goals, Complex[] radii)
    {
        double[] centers = goals;
        double stride = 1;
        for (double reached = goals.Length > 1 ? 0 : 1; reached < 1;)
        {
            double share = Math.Min(1, reached + stride);
            double growth = reached == 0 ? 0 : share / reached;
            double[] guess = [.. centers.Zip(goals, (center, goal) => goal + (center - goal) * growth)];
            if (TrySolve(goals, [.. radii.Select(radius => share * radius)], guess) is { } solved)
            {
                (centers, reached) = (solved, share);
            }
            else if ((stride /= 2) < LeastStride)
            {
                throw new InvalidInputException(FormattableString.Invariant(
                    $"The carriers are too strong for their spacing: cuts would touch beyond {reached:0.##} times these amplitudes. Weaken them."));
            }
        }

        return centers;
    }

    private static double[]? TrySolve(double[] goals, Complex[] radii, double[] guess)
    {
        double[] Misses(double[] centers)
        {
            if (centers.Zip(centers.Skip(1)).Any(pair => !(pair.First < pair.Second)))
            {
                throw new InvalidInputException("The cuts have changed places.");
            }

            int[] kept = [.. Enumerable.Range(0, goals.Length).Where(j => centers[j] - radii[j] != centers[j] + radii[j])];
            var curve = new Curve(new CutMesh([.. kept.Select(j => new Cut(centers[j] - radii[j], centers[j] + radii[j]))], Workers.Single));
            var misses = new double[goals.Length];
            for (int k = 0; k < kept.Length; k++)
            {
                misses[kept[k]] = curve.Frequency(k).Real / 2 - goals[kept[k]];
            }

            return misses;
        }

        try
        {
            double accuracy = Accuracy * Math.Max(1, goals.Max(Math.Abs) / 100);
            bool isSolved = Math.Sqrt(Misses(guess).Sum(miss => miss * miss)) < accuracy;
            return isSolved ? guess : Broyden.TryFindRootWithJacobianStep(Misses, guess, accuracy, 60, 1e-7, out double[] root) ? root : null;
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }
}
