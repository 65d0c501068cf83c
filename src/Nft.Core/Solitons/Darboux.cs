using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>Adds solitons to a seed by Darboux steps, which leave b as it is, in the cheapest way that keeps enough digits.</summary>
internal sealed class Darboux
{
    /// <summary>A factor on what other roundings change. One repeat, of a sample of the times, shows the error only roughly.</summary>
    public const double Caution = 4;

    private const int Chunk = 512;

    // The most pairs of solitons times instants that are taken on in double-double: some ten seconds a pass.
    // Without a seed only the stretches that need it are, which are mostly a small share.
    private const double AffordablePairs = 3e8, UsualShare = 0.2;

    // The times next to a miss are done again with it, as far as their errors stay above this share of the allowance.
    // Tall stacks also lose digits in narrow spikes, which a sample can miss by the second share.
    private const double SuspectShare = 0.03, SpikeShare = 1e-3;

    // Where the solitons add less than this share of the largest Im λ, no stack has its core.
    private const double FaintShare = 0.01;

    // A component this many nepers down cannot matter, if that holds after the steps have amplified it. Doubles end at the second.
    private const double NegligibleExponent = 60, LargestExponent = 700;

    // The error from components that would matter but are too small for a double.
    private readonly double rangeError;
    private readonly bool isClustered;
    private readonly StartVectors vectors;
    private readonly Direction[] roughDirections;
    private readonly Workers workers;

    /// <param name="scratch">Holds the tables.</param>
    /// <param name="solitons">The solitons.</param>
    /// <param name="eigenvalues">Their λk as the seed sees them.</param>
    /// <param name="logNorming">ln bk.</param>
    /// <param name="times">The times.</param>
    /// <param name="workers">The threads.</param>
    public Darboux(Scratch scratch, SolitonSet solitons, ReadOnlySpan<Complex> eigenvalues, ReadOnlySpan<Complex> logNorming, EvenTimes times,
        Workers workers)
    {
        double exponentLimit = Math.Min(LargestExponent, NegligibleExponent + solitons.Crowding);
        for (int k = 0; k < eigenvalues.Length && exponentLimit == LargestExponent; k++)
        {
            double farthest = new Interval(times.First, times.Last).FarthestFrom(Interval.At(logNorming[k].Real / (2 * eigenvalues[k].Imaginary)));
            bool isHeld = 2 * eigenvalues[k].Imaginary * farthest > exponentLimit;
            rangeError = isHeld ? solitons.Energy * Math.Exp(Math.Min(0, solitons.Crowding - exponentLimit)) : rangeError;
        }

        vectors = new(scratch.Copy(eigenvalues), scratch.Copy(logNorming), exponentLimit, times, Seed: null);
        vectors = vectors with { Gains = OrderedSteps.Gains(scratch, vectors.Eigenvalues), Directions = solitons.Directions };
        (roughDirections, isClustered, this.workers) = (solitons.DirectionsRoundedAgain(), solitons.AreClustered, workers);
    }

    private enum Way
    {
        Ordered,
        Pivoted,
        DoubleDouble,
    }

    public bool CanUseDoubleDouble => CanAfford(1);

    private double Pairs => vectors.Count * (vectors.Count + 7) / 2.0;

    /// <summary>Fills what the solitons add to the seed, and returns the error from rounding.</summary>
    /// <param name="seed">The seed's Jost solutions, or null for a zero seed.</param>
    /// <param name="allowance">A stretch of times with a larger error is done again in a costlier way.</param>
    /// <param name="added">The result.</param>
    public double Dress(SeedSolutions? seed, double allowance, ComplexRows added)
    {
        // More digits in the steps are of no use while the seed's solutions have only those of doubles.
        Way last = seed is null && CanAfford(UsualShare) ? Way.DoubleDouble : Way.Pivoted;
        IJostSolutions? rough = seed is null ? null : new RoundedAgain(seed);
        double Fill(Way way, StartVectors start, ComplexRows part)
        {
            Take(way, start, part);
            return Settle(way, start, part);
        }

        // Only the stretch that misses is done again, and the rest on either side of it is looked at anew.
        double Settle(Way way, StartVectors start, ComplexRows part)
        {
            Loss loss = part.Length == 0 ? default : Check(way, start with { Seed = rough, Directions = roughDirections }, part, allowance);
            if (loss.Error <= allowance || way == last)
            {
                return loss.Error;
            }

            int first = loss.First < 2 * OrderedSteps.Block ? 0 : loss.First, end = loss.End > part.Length - 2 * OrderedSteps.Block ? part.Length : loss.End;
            double error = Fill(way + 1, start with { First = start.First + first }, part.Slice(first, end - first));
            return Math.Max(error, Math.Max(Settle(way, start, part.Slice(0, first)), Settle(way, start with { First = start.First + end }, part.Slice(end))));
        }

        return rangeError + ForEachChunk(seed, added, (start, part) => Fill(Way.Ordered, start, part));
    }

    /// <summary>Fills what the solitons add to a seed whose solutions are known in double-double.</summary>
    public void DressInDoubleDouble(IJostSolutions seed, ComplexRows added) => ForEachChunk(seed, added, (start, part) =>
    {
        Take(Way.DoubleDouble, start, part);
        return 0;
    });

    /// <summary>The largest value, or NaN if there is one, and its index.</summary>
    private static (double Value, int Index) Largest(ReadOnlySpan<double> values)
    {
        var (largest, sum) = Magnitudes.Summarize(values);
        return double.IsNaN(sum) ? (double.NaN, 0) : (largest, values.IndexOf(largest));
    }

    private bool CanAfford(double share) => share * Pairs * vectors.Times.Count <= AffordablePairs && rangeError == 0;

    private double ForEachChunk(IJostSolutions? seed, ComplexRows added, Func<StartVectors, ComplexRows, double> work)
    {
        var errors = new double[(added.Length + Chunk - 1) / Chunk];
        workers.For(errors.Length, 2.6 * added.Count * added.Length * Pairs, chunk =>
        {
            int first = chunk * Chunk;
            using var scratch = Scratch.Open();
            ComplexRows part = added.Slice(first, Math.Min(Chunk, added.Length - first));
            errors[chunk] = work((vectors with { Seed = seed, First = first }).Nearby(scratch, part.Length), part);
        });
        var (largest, sum) = Magnitudes.Summarize(errors);
        return double.IsNaN(sum) ? double.PositiveInfinity : largest;
    }

    private void Take(Way way, StartVectors start, ComplexRows added)
    {
        workers.ThrowIfCanceled();
        using var scratch = Scratch.Open();
        ComplexRows padded = scratch.ZeroRows(added.Count, added.Length + OrderedSteps.Block).Slice(0, added.Length);
        if (way == Way.Ordered)
        {
            Simd.Run(new OrderedSteps(start, padded));
        }
        else
        {
            Simd.Run(new PivotedSteps(start, way == Way.DoubleDouble, padded));
        }

        padded.CopyTo(added);
    }

    /// <summary>
    /// The most that other roundings change a sample of the times. Losses can be confined to the core of a stack, so the times
    /// around the worst of the sample, and around the peak, are looked at too, and all times where a spike could matter.
    /// </summary>
    private unsafe Loss Check(Way way, StartVectors start, ComplexRows added, double allowance)
    {
        int stride = (added.Length + OrderedSteps.Block - 1) / OrderedSteps.Block;
        Loss sampled = Repeat(way, start, added, 0, stride, allowance);
        if (stride == 1 || !isClustered || !(sampled.Error <= allowance))
        {
            return sampled;
        }

        if (way != Way.DoubleDouble && sampled.Error > SpikeShare * allowance)
        {
            Loss all = sampled;
            for (int first = Math.Max(0, sampled.First); first < Math.Min(added.Length, sampled.End); first += OrderedSteps.Block)
            {
                all = Loss.Join(all, Repeat(way, start, added, first, 1, allowance), allowance);
            }

            sampled = all;
        }

        using var scratch = Scratch.Open();
        var (peak, highest) = Largest(Rowwise.Moduli(scratch, added));
        if (peak < FaintShare * vectors.Eigenvalues.Im[0] || !(sampled.Error <= allowance))
        {
            return sampled;
        }

        Loss Around(int index) =>
            Repeat(way, start, added, Math.Clamp(index - OrderedSteps.Block / 2, 0, added.Length - OrderedSteps.Block), 1, allowance);
        Loss worst = Loss.Join(sampled, Around(sampled.Worst), allowance);
        return Math.Abs(highest - sampled.Worst) > OrderedSteps.Block / 2 ? Loss.Join(worst, Around(highest), allowance) : worst;
    }

    /// <summary>Repeats one block of times.</summary>
    private Loss Repeat(Way way, StartVectors start, ComplexRows added, int first, int stride, double allowance)
    {
        using var scratch = Scratch.Open();
        int count = Math.Min(OrderedSteps.Block, (added.Length - first + stride - 1) / stride);
        ComplexRows before = scratch.Rows(added.Count, count), again = scratch.Rows(added.Count, count);
        Rowwise.Gather(added.Slice(first), stride, before);
        Take(way, start with { First = start.First + first, Stride = stride, Twist = new Complex(0.6, 0.7) }, again);
        Rowwise.Combine(again, Caution, before, -Caution, again);
        Span<double> errors = Rowwise.Moduli(scratch, again);
        var (error, worst) = Largest(errors);
        var (low, high) = double.IsNaN(error) ? (0, count - 1) : Magnitudes.Above(errors, (error > allowance ? SuspectShare : SpikeShare) * allowance);
        int margin = Math.Max(stride, OrderedSteps.Block / 2);
        return new(error, first + worst * stride, first + low * stride - margin, first + high * stride + margin);
    }

    /// <summary>The error that a repeat suggests, the index where it is largest, and the stretch that is in doubt.</summary>
    private readonly record struct Loss(double Error, int Worst, int First, int End)
    {
        /// <summary>The worse of two, over both stretches if both miss.</summary>
        public static Loss Join(Loss x, Loss y, double allowance)
        {
            var (worse, better) = x.Error >= y.Error || double.IsNaN(x.Error) ? (x, y) : (y, x);
            return better.Error <= allowance ? worse : worse with { First = Math.Min(x.First, y.First), End = Math.Max(x.End, y.End) };
        }
    }

    /// <summary>A seed's solutions with errors like those of their own rounding, which close eigenvalues magnify.</summary>
    private sealed class RoundedAgain(SeedSolutions seed) : IJostSolutions
    {
        public unsafe void Fill(int k, int firstIndex, int stride, double* rows)
        {
            seed.Fill(k, firstIndex, stride, rows);
            var noise = new RoundingNoise(k, firstIndex);
            double size = 2 * seed.Rounding(k);
            for (int i = 0; i < 2 * seed.Components * Simd.ComplexRow; i++)
            {
                rows[i] += rows[i] * (size * noise.Next());
            }
        }
    }
}
