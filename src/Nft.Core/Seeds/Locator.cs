using Nft.Vectors;

namespace Nft.Seeds;

/// <summary>
/// Makes the radiation of a spectrum, in the right place. An evolved b may oscillate faster than its samples can follow, so the
/// evolution is undone on them, and done again on a grid fine enough for the distance that the signal has spread.
/// </summary>
internal static unsafe class Locator
{
    private const int MostSamples = 1 << 22;

    // The period is kept this much longer than the signal, so that a quiet stretch shows where it ends.
    private const double Room = 1.15;

    /// <param name="scratch">Holds the radiation.</param>
    /// <param name="spectrum">b. The radiation's time counts from the center of its placement.</param>
    /// <param name="kappa">The sign of the nonlinearity.</param>
    /// <param name="wanted">The times asked for, which settle the copy of a signal whose place is not known.</param>
    /// <param name="negligible">An error in q that the caller will not notice.</param>
    public static Radiation Find(Scratch scratch, ContinuousSpectrum spectrum, int kappa, Interval wanted, double negligible)
    {
        bool isPlaced = spectrum.Placement.Center is not null;
        double distance = spectrum.Placement.Distance;
        EvenSamples even = Samples(scratch, spectrum, kappa, -distance);

        // Interpolation has already taken the signal to be near t = 0.
        isPlaced |= even.IsInterpolated;
        var source = new Radiation(scratch, even, new Whereabouts(isPlaced ? 0 : wanted.Center, isPlaced), negligible);
        source.ExpectDuration(spectrum.Placement.Duration);
        double drift = -4 * distance * source.MeanXi;
        if (!isPlaced)
        {
            ChooseCopy(source, wanted, drift);
        }

        if (distance == 0 || source.IsNegligible)
        {
            return source;
        }

        // A spectrum that was taken after the fiber and evolved back may fit its grid only as it is now.
        if (source.AliasError > negligible)
        {
            var asGiven = new Radiation(scratch, Samples(scratch, spectrum, kappa, 0), new(source.TimeCenter + source.Middle + drift, false), negligible);
            asGiven.ExpectDuration(spectrum.Placement.Duration - 8 * Math.Abs(distance) * source.HalfBand);
            if (asGiven.AliasError < source.AliasError / 10)
            {
                if (!isPlaced)
                {
                    ChooseCopy(asGiven, wanted, 0);
                }

                return asGiven;
            }
        }

        return Evolve(scratch, source, distance, negligible);
    }

    /// <summary>The copy nearest t = 0 if it is in view before or after its drift; otherwise the one that ends nearest the view's middle.</summary>
    private static void ChooseCopy(Radiation radiation, Interval wanted, double drift)
    {
        radiation.MoveNear(0);
        bool IsInView(double time) => time >= wanted.Low && time <= wanted.High;
        double middle = radiation.TimeCenter + radiation.Middle;
        if (!IsInView(middle) && !IsInView(middle + drift))
        {
            radiation.MoveNear(wanted.Center - drift);
        }
    }

    private static EvenSamples Samples(Scratch scratch, ContinuousSpectrum spectrum, int kappa, double distance)
    {
        ComplexRows b = spectrum.CopyGiven(scratch);
        double origin = spectrum.Placement.Center ?? 0;
        if (origin != 0 || distance != 0)
        {
            using var temporary = Scratch.Open();
            double* xi = temporary.Copy(spectrum.Xi.AsSpan());
            Rowwise.Rotate(b, xi, 2 * origin);
            Dispersion.Apply(b, xi, distance);
        }

        return EvenSamples.Of(scratch, spectrum.Xi.AsSpan(), b, kappa);
    }

    private static Radiation Evolve(Scratch scratch, Radiation source, double distance, double negligible)
    {
        double duration = source.Duration + 8 * Math.Abs(distance) * source.HalfBand, needed = Math.Ceiling(Room * duration / source.Period);
        int half = (int)Math.Round(source.HalfBand / source.Step), most = Math.Max(2, MostSamples / (2 * half));
        int refinement = needed <= 1 ? 1 : (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(needed, most));
        ComplexRows all = scratch.Rows(source.Polarizations, source.CountFor(1, refinement));
        source.SampleEvenly(1, refinement, all);
        half = Math.Min(half * refinement, all.Length / 2 - 1);
        ComplexRows b = all.Slice(all.Length / 2 - half, 2 * half + 1);

        // The source's delay and exp(4iξ²Z), in turns and in powers of the index.
        double step = source.Step / refinement, first = source.BandCenter - half * step, curvature = 2 * distance / Math.PI;
        double delay = -source.TimeCenter * step / Math.PI;
        Rowwise.Modulate(b, Elementwise.Turn(curvature * first * first - delay * half), delay + 2 * curvature * first * step, curvature * step * step, b);
        double error = source.AliasError + (refinement < needed ? source.Area : 0);
        var radiation = new Radiation(scratch, new EvenSamples(first, step, b, error),
            new Whereabouts(source.TimeCenter - 4 * distance * source.BandCenter, IsKnown: true), negligible);
        radiation.MoveNear(source.TimeCenter + source.Middle - 4 * distance * source.MeanXi);
        radiation.CutError = source.CutError;
        return radiation;
    }
}
