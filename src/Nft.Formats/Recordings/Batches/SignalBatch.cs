using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Conditioning;
using Nft.Pipeline.Recordings.Timing;

namespace Nft.Pipeline.Recordings.Batches;

/// <summary>The many signals of one file: the rows or columns of a matrix, or the segments of a capture.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Example">The times and polarizations of the first, and how all were read. Its samples are not to be read.</param>
/// <param name="Signals">Streams the file once. Each item gives its signal, on any thread, or throws what is wrong with that one.</param>
internal sealed record SignalBatch(long Count, Recording Example, IEnumerable<Func<Recording>> Signals)
{
    /// <param name="path">The file.</param>
    /// <param name="options">They apply to each signal.</param>
    /// <param name="orientation">Which way a matrix's signals run; null if the file is to tell.</param>
    /// <param name="spoolPath">A file that can be written, beside which a matrix may be kept while it is turned.</param>
    public static SignalBatch Open(string path, ReadOptions options, Orientation? orientation, string spoolPath)
    {
        options.Validate();
        if (options.Segment is not null)
        {
            throw new InvalidInputException("--batch takes every segment, and --segment one. Give one of them.");
        }

        List<SignalMatrix> matrices = RecordingFormats.OpenMatrices(path, options, orientation);
        if (matrices.Count == 0)
        {
            return OfSegments(path, options);
        }

        if (options.Columns is not null || options.Interleaved)
        {
            throw new InvalidInputException($"--batch takes {matrices[0].Description} in {path} for a signal. Leave out --columns and --interleaved.");
        }

        foreach (string other in options.OtherPaths.OfType<string>())
        {
            matrices.AddRange(RecordingFormats.OpenMatrices(other, options, orientation) is [_, ..] more
                ? more
                : throw new InvalidInputException($"{path} holds a matrix of signals, but {other} holds none."));
        }

        return OfMatrices(path, options, matrices, () => AtomicFile.CreateSpool(spoolPath));
    }

    private static SignalBatch OfSegments(string path, ReadOptions options)
    {
        Recording Load(int number) => WaveformFile.Load(path, options with { Segment = number });
        Recording first = Load(1);
        int count = first.Source!.Segments;
        IEnumerable<Func<Recording>> signals = Enumerable.Range(1, count).Select(number => (Func<Recording>)(() => number == 1 ? first : Load(number)));
        RecordingSource all = first.Source with { Segment = null, Scope = count > 1 ? $"each of {count} segments" : null };
        return new SignalBatch(count, first with { Source = all }, signals);
    }

    private static SignalBatch OfMatrices(string path, ReadOptions options, List<SignalMatrix> matrices, Func<FileStream> createSpool)
    {
        SignalMatrix first = matrices[0];
        foreach (SignalMatrix other in matrices.Skip(1))
        {
            IqPairing.RequireSameTimes($"{path}: {first.Description}", first.Time, other.Description, other.Time);
            if (other.Count != first.Count)
            {
                throw new InvalidInputException($"{path}: {first.Description} cannot be paired with {other.Description}. Their numbers differ.");
            }
        }

        List<Column> channels = [.. matrices.SelectMany(matrix => Enumerable.Range(1, matrix.Channels).Select(number => new Channel(matrix, number)))];
        bool areComplex = channels.TrueForAll(channel => channel.IsComplex), areReal = !channels.Exists(channel => channel.IsComplex);
        if (!(areComplex && channels.Count <= 2) && !(areReal && channels.Count is 1 or 2 or 4))
        {
            throw new InvalidInputException(
                $"{path}: each signal would have {channels.Count} channels. It takes one, I and Q, a complex X and Y, or the four XI,XQ,YI,YQ.");
        }

        Recording example = Assemble(path, first.Time, channels, [.. channels.Select(_ => Array.Empty<Complex>())]);
        IEnumerable<Complex[][]> signals = matrices.Select(matrix => matrix.Split(createSpool))
            .Aggregate((earlier, later) => earlier.Zip(later, (some, more) => (Complex[][])[.. some, .. more]));
        return new SignalBatch(
            first.Count,
            example with { Notes = [.. matrices.SelectMany(matrix => matrix.Notes).Distinct()] },
            signals.Select(values => (Func<Recording>)(() =>
            {
                Array.ForEach(values, channel => Require.Finite(channel, "sample"));
                return Conditioner.Apply(Assemble(path, first.Time, channels, values), options);
            })));
    }

    private static Recording Assemble(string path, TimeAxis time, List<Column> channels, Complex[][] values)
    {
        int each = channels[0].IsComplex ? 1 : Math.Min(2, channels.Count);
        return channels.Count == each ? Mode(0) : PolarizationPairing.Of(Mode(0), Mode(each));

        Recording Mode(int start) => new(time, each == 1 ? values[start] : [.. values[start].Zip(values[start + 1], (i, q) => new Complex(i.Real, q.Real))])
        {
            IsReal = each == 1 && !channels[0].IsComplex,
            Source = new RecordingSource(path, channels.GetRange(start, each)),
        };
    }

    private sealed class Channel : Column
    {
        public Channel(SignalMatrix matrix, int number)
            : base(number, new Label(""), matrix.IsComplex) =>
            Description = matrix.Channels == 1 ? matrix.Description : number == 1 ? $"{matrix.Description}, channel 1" : $"channel {number}";

        public override List<Stamp> Head() => [];
    }
}
