using Nft.Pipeline.Files;

namespace Nft.Pipeline.Spectra;

/// <summary>Reads and writes nonlinear spectra as JSON, MATLAB, NumPy or CSV files, always in normalized units.</summary>
public static class SpectrumFile
{
    internal const string Format = "nft-spectrum";

    private static readonly string[] Extensions = [".json", ".mat", ".npz", ".csv"];

    /// <summary>Reads a spectrum, with the diagnostics that the file has.</summary>
    /// <exception cref="InvalidInputException">The file is missing, is not a spectrum, is of a newer version, or is inconsistent.</exception>
    public static Spectrum Read(string path) => Read(path, out _);

    /// <summary>Reads a spectrum, and the physical scales that were stored with it, if any.</summary>
    /// <exception cref="InvalidInputException">The file is missing, is not a spectrum, is of a newer version, or is inconsistent.</exception>
    public static Spectrum Read(string path, out PhysicalScales? scales)
    {
        ArgumentNullException.ThrowIfNull(path);
        (Spectrum spectrum, scales) = IsCsv(path) ? SpectrumCsv.Read(path) : Read(path, StoredSpectrum.Read);
        return spectrum;
    }

    /// <summary>Reads a periodic spectrum, with the diagnostics that the file has.</summary>
    /// <exception cref="InvalidInputException">The file is missing, is not a periodic spectrum, is of a newer version, or is inconsistent.</exception>
    public static PeriodicSpectrum ReadPeriodic(string path) => ReadPeriodic(path, out _);

    /// <summary>Reads a periodic spectrum, and the physical scales that were stored with it, if any.</summary>
    /// <exception cref="InvalidInputException">The file is missing, is not a periodic spectrum, is of a newer version, or is inconsistent.</exception>
    public static PeriodicSpectrum ReadPeriodic(string path, out PhysicalScales? scales)
    {
        ArgumentNullException.ThrowIfNull(path);
        (PeriodicSpectrum spectrum, scales) = IsCsv(path)
            ? throw new InvalidInputException($"{path}: a periodic spectrum is a .json, .mat or .npz file.")
            : Read(path, StoredPeriodicSpectrum.Read);
        return spectrum;
    }

    /// <summary>Writes a spectrum, whole or not at all, in the format of the extension: .json, .mat, .npz or .csv.</summary>
    /// <exception cref="InvalidInputException">The extension names none of these formats, or a scale is not positive.</exception>
    public static void Write(string path, Spectrum spectrum, PhysicalScales? scales = null) => Write(path, spectrum, scales, []);

    /// <summary>Writes a periodic spectrum, whole or not at all, in the format of the extension: .json, .mat or .npz.</summary>
    /// <exception cref="InvalidInputException">The extension names none of these formats, or a scale is not positive.</exception>
    public static void WritePeriodic(string path, PeriodicSpectrum spectrum, PhysicalScales? scales = null) => WritePeriodic(path, spectrum, scales, []);

    /// <summary>Reads a <see cref="Spectrum"/> or a <see cref="PeriodicSpectrum"/>, whichever the file holds.</summary>
    internal static object ReadEither(string path, out PhysicalScales? scales)
    {
        (object spectrum, scales) = IsCsv(path) ? SpectrumCsv.Read(path) : Read<(object, PhysicalScales?)>(
            path, file => StoredPeriodicSpectrum.IsMeant(file) ? StoredPeriodicSpectrum.Read(file) : StoredSpectrum.Read(file));
        return spectrum;
    }

    /// <summary>As the public overload, with remarks for people, such as what the spectrum was computed from. Readers pass over them.</summary>
    internal static void Write(string path, Spectrum spectrum, PhysicalScales? scales, IReadOnlyList<(string Key, string Text)> remarks)
    {
        ArgumentNullException.ThrowIfNull(spectrum);
        Check(scales);
        string extension = OutputFile.RequireExtension(path, "spectrum", Extensions);
        AtomicFile.Write(path, extension == ".csv"
            ? stream => SpectrumCsv.Write(stream, spectrum, scales, remarks)
            : Writer(extension, StoredSpectrum.Values(spectrum), scales, remarks));
    }

    /// <summary>As the public overload, with remarks.</summary>
    internal static void WritePeriodic(string path, PeriodicSpectrum spectrum, PhysicalScales? scales, IReadOnlyList<(string Key, string Text)> remarks)
    {
        ArgumentNullException.ThrowIfNull(spectrum);
        Check(scales);
        AtomicFile.Write(path, Writer(RequirePeriodicExtension(path), StoredPeriodicSpectrum.Values(spectrum), scales, remarks));
    }

    /// <summary>Refuses, before any work is done, an output that cannot be written or that is one of the inputs.</summary>
    internal static void CheckOutput(string path, params string?[] inputs)
    {
        OutputFile.RequireExtension(path, "spectrum", Extensions);
        foreach (string? input in inputs)
        {
            OutputFile.RequireDistinct(path, input);
        }
    }

    internal static string RequirePeriodicExtension(string path) => OutputFile.RequireExtension(path, "periodic spectrum", Extensions[..^1]);

    private static bool IsCsv(string path) => Path.GetExtension(path).Equals(".csv", StringComparison.OrdinalIgnoreCase);

    private static T Read<T>(string path, Func<ISpectrumKeys, T> read) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".mat" => SpectrumArrays.ReadMat(path, read),
        ".npz" => SpectrumArrays.ReadNpz(path, read),
        _ => SpectrumJsonReader.Read(path, read),
    };

    private static Action<Stream> Writer(string extension, StoredValues stored, PhysicalScales? scales, IReadOnlyList<(string Key, string Text)> remarks) =>
        extension switch
        {
            ".mat" => stream => SpectrumArrays.WriteMat(stream, stored, scales, remarks),
            ".npz" => stream => SpectrumArrays.WriteNpz(stream, stored, scales, remarks),
            _ => stream => SpectrumJsonWriter.Write(stream, stored, scales, remarks),
        };

    private static void Check(PhysicalScales? scales)
    {
        if (scales is not null)
        {
            Require.Positive(scales.TimeSeconds, "time scale");
            Require.Positive(scales.PowerWatts, "power scale");
        }
    }
}
