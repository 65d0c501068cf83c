using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Conditioning;

namespace Nft.Pipeline.Recordings;

/// <summary>Reads waveforms from text, MATLAB, NumPy, SigMF, oscilloscope and raw files, and writes them.</summary>
public static class WaveformFile
{
    /// <summary>Reads a whole waveform, in the format that the file's content shows. Units named in the file become s and V or √W.</summary>
    /// <exception cref="InvalidInputException">The file is missing, damaged or ambiguous, or has two polarizations or over 2²⁴ samples.</exception>
    public static Signal Read(string path, ReadOptions? options = null)
    {
        Recording recording = Load(path, options);
        return recording.Y is null ? recording.ToSignal() : throw new InvalidInputException(
            $"{path} holds two polarizations. Read both with ReadDual, or choose one with --columns.");
    }

    /// <summary>
    /// Reads a waveform of two polarizations, as <see cref="Read"/> does. Four real channels are XI, XQ, YI and YQ, and two complex ones
    /// are X and Y, unless their names or <see cref="ReadOptions.Columns"/> give another order.
    /// </summary>
    /// <exception cref="InvalidInputException">The file is missing, damaged or ambiguous, or has one polarization or over 2²⁴ samples.</exception>
    public static DualSignal ReadDual(string path, ReadOptions? options = null)
    {
        Recording recording = Load(path, (options ?? new ReadOptions()) with { ExpectsTwoPolarizations = true });
        return recording.Y is not null ? recording.ToDualSignal() : throw new InvalidInputException(LacksSecondPolarization(path, recording));
    }

    /// <summary>1 for a file that <see cref="Read"/> takes, and 2 for one that <see cref="ReadDual"/> takes. Text is read through to tell.</summary>
    /// <exception cref="InvalidInputException">The file is missing, damaged or ambiguous, as four channels without telling names are.</exception>
    public static int CountPolarizations(string path, ReadOptions? options = null) => Open(path, options).Polarizations;

    /// <summary>Writes a waveform, whole or not at all, in the format of the extension: .csv, .mat, .npy, .npz or .sigmf-meta.</summary>
    /// <exception cref="InvalidInputException">The extension names none of these formats.</exception>
    public static void Write(string path, Signal signal)
    {
        ArgumentNullException.ThrowIfNull(signal);
        Write(path, Recording.Of(signal));
    }

    /// <summary>Writes a waveform of two polarizations, as <see cref="Write(string, Signal)"/> does.</summary>
    /// <exception cref="InvalidInputException">The extension names no format.</exception>
    public static void WriteDual(string path, DualSignal signal)
    {
        ArgumentNullException.ThrowIfNull(signal);
        Write(path, Recording.Of(signal));
    }

    /// <summary>What to tell a user who needs two polarizations, of a recording that has one.</summary>
    internal static string LacksSecondPolarization(string path, Recording recording) =>
        $"{path} holds one polarization, in {(recording.Raw.IsReal ? "one channel" : "two channels")}, but two polarizations need four. "
        + "Give them as --columns XI,XQ,YI,YQ (in a raw file 1,2,3,4), or in four files with --q-file, --y-file and --yq-file.";

    /// <summary>Opens a recording of any length for streaming.</summary>
    internal static Recording Open(string path, ReadOptions? options = null) => Open(path, options ?? new ReadOptions(), long.MaxValue);

    /// <summary>Opens a recording that fits into a <see cref="Signal"/>, for callers that also want its notes.</summary>
    internal static Recording Load(string path, ReadOptions? options) => Open(path, options ?? new ReadOptions(), Limits.Samples);

    /// <summary>Streams a recording to a file in one pass.</summary>
    internal static void Write(string path, Recording recording) => RecordingFormats.Write(path, recording);

    /// <summary>What other programs may object to in a file that was written.</summary>
    internal static string? WarningFor(string path, TimeAxis time) =>
        Path.GetExtension(path).StartsWith(SigMF.SigMFReader.Archive, StringComparison.OrdinalIgnoreCase) && time.SampleRate > SigMF.SigMFWriter.MaxRate
            ? FormattableString.Invariant($"{path} has a sample rate of {time.SampleRate:G4}, above SigMF's limit of 1e12. Other programs may refuse it.")
            : null;

    /// <summary>Refuses, before any work is done, an output that cannot be written or that is one of the inputs.</summary>
    internal static void CheckOutput(string path, params string?[] inputs)
    {
        OutputFile.RequireExtension(path, "waveform", RecordingFormats.Writable);
        RequireDistinct(path, inputs);
    }

    /// <summary>Refuses an output that would replace an input, or a file that belongs to one.</summary>
    internal static void RequireDistinct(string path, string?[] inputs)
    {
        foreach (string input in inputs.OfType<string>().SelectMany(RecordingFormats.FilesOf))
        {
            foreach (string output in RecordingFormats.FilesOf(path))
            {
                OutputFile.RequireDistinct(output, input);
            }
        }
    }

    internal static InvalidInputException TooLong(string path) => new(
        $"{path} has more than {Limits.Samples} samples, the limit for one transform. Use a shorter piece, or let 'nft process' cut it into frames.");

    private static Recording Open(string path, ReadOptions options, long limit)
    {
        ArgumentNullException.ThrowIfNull(path);
        options.Validate();
        Recording recording = OpenChannels(path, options, limit);
        if (options.YPath is { } yPath)
        {
            recording = PolarizationPairing.Join(path, recording, yPath, OpenChannels(yPath, options with { QuadraturePath = options.YQuadraturePath }, limit));
        }

        return Conditioner.Apply(recording, options);
    }

    private static Recording OpenChannels(string path, ReadOptions options, long limit)
    {
        Recording recording = options.Interleaved
            ? IqPairing.Deinterleave(path, OpenOne(path, options with { SampleRate = 2 * options.SampleRate }, Math.Max(limit, 2 * limit)))
            : OpenOne(path, options, limit);
        return options.QuadraturePath is { } second ? IqPairing.Join(path, recording, second, OpenOne(second, options, limit)) : recording;
    }

    private static Recording OpenOne(string path, ReadOptions options, long limit)
    {
        Recording recording = RecordingFormats.Open(path, options, limit);
        if (options.Segment is not null && recording.Source!.Segment is null)
        {
            Acquisition.ChooseSegment(path, 1, options);
        }

        return recording.Count <= limit ? recording : throw TooLong(path);
    }
}
