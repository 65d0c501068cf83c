using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;
using Nft.Pipeline.Recordings.Batches;
using Nft.Pipeline.Recordings.Hdf5;
using Nft.Pipeline.Recordings.Instruments;
using Nft.Pipeline.Recordings.Matlab;
using Nft.Pipeline.Recordings.NumPy;
using Nft.Pipeline.Recordings.SigMF;
using Nft.Pipeline.Recordings.Text;

namespace Nft.Pipeline.Recordings;

/// <summary>Picks the reader by a file's content, or by its name for samples that have no header; and the writer by the extension.</summary>
internal static class RecordingFormats
{
    public static readonly string[] Writable = [".csv", ".mat", ".npy", ".npz", SigMFReader.Meta, SigMFReader.Data, SigMFReader.Archive];

    public static Recording Open(string path, ReadOptions options, long limit)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        byte[] head = ReadHead(path);

        // Plain text is settled here, so that reading it compiles none of the binary readers.
        bool isText = options.SampleType is null && extension is ".csv" or ".txt"
            && Array.IndexOf(head, (byte)0) < 0 && head is not [(byte)'#' or (byte)':', ..];
        return isText ? TextRecording.Open(path, ByColumns(options), limit) : OpenAny(path, extension, head, options, limit);
    }

    /// <summary>The file's matrix of signals, or one for each of their channels. An instrument's file has none.</summary>
    public static List<SignalMatrix> OpenMatrices(string path, ReadOptions options, Orientation? orientation)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        byte[] head = ReadHead(path);
        return options.SampleType is null && ReadWorkspace(path, head, options) is { } workspace ? ArrayMatrices.Open(workspace, options, orientation)
            : BinaryReaderOf(path, extension, head, options, Limits.Samples) is null ? TextMatrix.Open(path, options, orientation)
            : [];
    }

    public static void Write(string path, Recording recording)
    {
        string extension = OutputFile.RequireExtension(path, "waveform", Writable);
        if (extension == ".csv")
        {
            AtomicFile.Write(path, stream => CsvWriter.Write(stream, recording));
        }
        else
        {
            WriteBinary(path, extension, recording);
        }
    }

    /// <summary>The files that a name stands for: both of a SigMF pair, Rohde &amp; Schwarz's data and their header, or else just itself.</summary>
    public static string[] FilesOf(string path) => Path.GetExtension(path).ToLowerInvariant() is SigMFReader.Meta or SigMFReader.Data
        ? [SigMFReader.Sibling(path, SigMFReader.Meta), SigMFReader.Sibling(path, SigMFReader.Data)]
        : RohdeSchwarzBinary.HeaderOf(path) is { } header ? [path, header] : [path];

    /// <summary>The first bytes of a file, by which its format is known.</summary>
    public static byte[] ReadHead(string path)
    {
        using FileStream file = InputFile.Open(path);
        if (!file.CanSeek)
        {
            throw new InvalidInputException($"{path} is a pipe or a device. Save it to a file first.");
        }

        var head = new byte[MatFormat.HeaderBytes];
        Array.Resize(ref head, file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        return head;
    }

    private static Recording OpenAny(string path, string extension, byte[] head, ReadOptions options, long limit)
    {
        if (options.SampleType is null && ReadWorkspace(path, head, options) is { } workspace)
        {
            return ArrayChoice.Open(workspace, options, limit);
        }

        options = ByColumns(options);
        return BinaryReaderOf(path, extension, head, options, limit)?.Invoke() ?? TextRecording.Open(path, options, limit);
    }

    /// <summary>What opens a file that has no named arrays; null if it is text.</summary>
    private static Func<Recording>? BinaryReaderOf(string path, string extension, byte[] head, ReadOptions options, long limit)
    {
        SampleType? raw = options.SampleType is { } name
            ? SampleType.Parse(name, options.QuadraturePath is null && !options.Interleaved) ?? throw SampleType.Unknown("--sample-type", name)
            : SampleType.OfExtension(extension);
        if (options.HeaderBytes == 0 && extension is not SigMFReader.Data && ForeignFormats.BySignature(head) is { } foreign)
        {
            throw new InvalidInputException($"{path} is {foreign}");
        }

        return raw is not null ? () => RawSamples.Open(path, raw, options, limit)
            : extension is SigMFReader.Meta or SigMFReader.Data ? () => SigMFReader.OpenPair(path, options, limit)
            : extension is SigMFReader.Archive ? () => SigMFReader.OpenArchive(path, options, limit)
            : KeysightBinary.HasHeader(head) ? () => KeysightBinary.Open(path, options, limit)
            : LeCroyTrace.FindDescriptor(head) is >= 0 and var start ? () => LeCroyTrace.Open(path, start, options, limit)
            : TektronixWfm.HasHeader(head) ? () => TektronixWfm.Open(path, options, limit)
            : TektronixIsf.HasHeader(head) ? () => TektronixIsf.Open(path, options, limit)
            : RohdeSchwarzBinary.IsEither(path, head) ? () => RohdeSchwarzBinary.Open(path, options, limit)
            : ForeignFormats.Problem(extension, head) is { } problem ? throw new InvalidInputException($"{path}, byte 0: {problem}")
            : null;
    }

    private static Workspace? ReadWorkspace(string path, byte[] head, ReadOptions options) =>
        head.AsSpan().StartsWith(NpyReader.Magic) ? NpyReader.Read(path, options)
        : head.AsSpan().StartsWith("PK\x03\x04"u8) ? NpzReader.Read(path)
        : MatFormat.HasHeader(head) ? MatReader.Read(path)
        : IsHdf5(path) ? Hdf5Reader.Read(path)
        : OctaveText.HasHeader(head) ? OctaveText.Read(path, options.Encoding)
        : null;

    private static bool IsHdf5(string path)
    {
        using FileStream file = InputFile.Open(path);
        return Hdf5File.FindSuperblock(file) >= 0;
    }

    // In a file with one table, a variable can only mean a column.
    private static ReadOptions ByColumns(ReadOptions options) => options is { Columns: null, Variable: { } names }
        ? options with { Columns = names.Split(',', 5, StringSplitOptions.TrimEntries) }
        : options;

    private static void WriteBinary(string path, string extension, Recording recording)
    {
        switch (extension)
        {
            case ".mat": AtomicFile.Write(path, stream => WriteArrays(new MatWriter(stream), recording)); break;
            case ".npy": AtomicFile.Write(path, stream => NpyWriter.WriteWaveform(stream, recording)); break;
            case ".npz": AtomicFile.Write(path, stream => WriteNpz(stream, recording)); break;
            case SigMFReader.Archive: SigMFWriter.WriteArchive(path, recording); break;
            default: SigMFWriter.WritePair(path, recording); break;
        }
    }

    private static void WriteNpz(Stream stream, Recording recording)
    {
        using var archive = new NpzWriter(stream);
        WriteArrays(archive, recording);
    }

    // The times come second, once the samples have proved their count.
    private static void WriteArrays(IArrayWriter writer, Recording recording)
    {
        writer.Write("q", recording.Shape, recording.Rows());
        writer.Write("t", [recording.Count], recording.Time.Blocks());
    }
}
