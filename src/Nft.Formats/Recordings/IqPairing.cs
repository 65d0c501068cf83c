namespace Nft.Pipeline.Recordings;

/// <summary>Makes a complex recording of real ones.</summary>
internal static class IqPairing
{
    /// <summary>Takes a real recording's values as I and Q in turn.</summary>
    public static Recording Deinterleave(string path, Recording values)
    {
        if (!values.IsReal)
        {
            throw new InvalidInputException($"{path} already has I and Q. Leave out --interleaved, or choose one real channel with --columns.");
        }

        if (values.Count % 2 != 0)
        {
            throw new InvalidInputException($"{path} has an odd number of values, {values.Count}, so they cannot be pairs of I and Q.");
        }

        TimeAxis.RequireSamples(path, values.Count / 2);
        TimeAxis time = (values.Time with { Step = 2 * values.Time.Step, Count = values.Count / 2 }).MovedTo(values.Time.First);
        return new Recording(time, () => Pairs(values)) { Notes = values.Notes, Source = values.Source! with { Meaning = "I and Q in turn" } };
    }

    public static Recording Join(string inPhasePath, Recording inPhase, string quadraturePath, Recording quadrature)
    {
        if (!inPhase.IsReal || !quadrature.IsReal)
        {
            throw new InvalidInputException(
                $"{(inPhase.IsReal ? quadraturePath : inPhasePath)} already has I and Q. With --q-file, choose one real channel by --columns.");
        }

        RequireSameTimes(inPhasePath, inPhase.Time, quadraturePath, quadrature.Time);
        return new Recording(inPhase.Time, () => Zip(inPhase, quadrature))
        {
            Notes = [.. inPhase.Notes, .. quadrature.Notes, .. SkewNotes(inPhase.Time, quadrature.Time)],
            Source = inPhase.Source! with { Channels = [.. inPhase.Source.Channels, .. quadrature.Source!.Channels], SecondFile = quadraturePath },
        };
    }

    public static void RequireSameLength(string first, long one, string second, long other)
    {
        if (one != other)
        {
            throw new InvalidInputException($"{first} has {one} samples but {second} has {other}. The channels must come from one acquisition.");
        }
    }

    /// <summary>Channels of one instrument start a fraction of a sample apart; more than that means different acquisitions.</summary>
    public static void RequireSameTimes(string first, TimeAxis one, string second, TimeAxis other)
    {
        RequireSameLength(first, one.Count, second, other.Count);
        bool ratesDiffer = Math.Abs(one.Step - other.Step) * one.Count > one.Step / 2;
        if (ratesDiffer || Math.Abs(one.First - other.First) > one.Step)
        {
            throw new InvalidInputException(
                FormattableString.Invariant($"{first} runs from {one.First:G9} to {one.Last:G9} but {second} from {other.First:G9} to {other.Last:G9}. ")
                + (ratesDiffer ? FormattableString.Invariant($"Their sample rates differ: {one.SampleRate:G9} and {other.SampleRate:G9}. ") : "")
                + "If they do belong together, give --sample-rate and --start-time.");
        }
    }

    public static string[] SkewNotes(TimeAxis one, TimeAxis other, string first = "I", string second = "Q")
    {
        double skew = (other.First - one.First) / one.Step;
        return Math.Abs(skew) < 0.01 ? []
            : [FormattableString.Invariant($"{second} starts {skew:0.00} samples after {first}. Both were given the times of {first}.")];
    }

    private static IEnumerable<ReadOnlyMemory<Complex>> Pairs(Recording values)
    {
        var pairs = new Complex[Recording.BlockLength / 2];
        foreach (ReadOnlyMemory<Complex> block in values.Blocks())
        {
            ReadOnlySpan<Complex> source = block.Span;
            for (int i = 0; i < source.Length / 2; i++)
            {
                pairs[i] = new Complex(source[2 * i].Real, source[2 * i + 1].Real);
            }

            yield return pairs.AsMemory(0, block.Length / 2);
        }
    }

    // Readers fill every block but the last, so the two stay in step.
    private static IEnumerable<ReadOnlyMemory<Complex>> Zip(Recording inPhase, Recording quadrature)
    {
        var pairs = new Complex[Recording.BlockLength];
        foreach (var (first, second) in inPhase.Blocks().Zip(quadrature.Blocks()))
        {
            ReadOnlySpan<Complex> re = first.Span, im = second.Span;
            for (int i = 0; i < re.Length; i++)
            {
                pairs[i] = new Complex(re[i].Real, im[i].Real);
            }

            yield return pairs.AsMemory(0, first.Length);
        }
    }
}
