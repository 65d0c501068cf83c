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
        (Spectrum spectrum, scales) = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".mat" => SpectrumArrays.ReadMat(path),
            ".npz" => SpectrumArrays.ReadNpz(path),
            ".csv" => SpectrumCsv.Read(path),
            _ => SpectrumJsonReader.Read(path),
        };
        return spectrum;
    }

    /// <summary>Writes a spectrum, whole or not at all, in the format of the extension: .json, .mat, .npz or .csv.</summary>
    /// <exception cref="InvalidInputException">The extension names none of these formats, or a scale is not positive.</exception>
    public static void Write(string path, Spectrum spectrum, PhysicalScales? scales = null) => Write(path, spectrum, scales, []);

    /// <summary>As the public overload, with remarks for people, such as what the spectrum was computed from. Readers pass over them.</summary>
    internal static void Write(string path, Spectrum spectrum, PhysicalScales? scales, IReadOnlyList<(string Key, string Text)> remarks)
    {
        ArgumentNullException.ThrowIfNull(spectrum);
        if (scales is not null)
        {
            Require.Positive(scales.TimeSeconds, "time scale");
            Require.Positive(scales.PowerWatts, "power scale");
        }

        Action<Stream, Spectrum, PhysicalScales?, IReadOnlyList<(string, string)>> write = OutputFile.RequireExtension(path, "spectrum", Extensions) switch
        {
            ".mat" => SpectrumArrays.WriteMat,
            ".npz" => SpectrumArrays.WriteNpz,
            ".csv" => SpectrumCsv.Write,
            _ => SpectrumJsonWriter.Write,
        };
        AtomicFile.Write(path, stream => write(stream, spectrum, scales, remarks));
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
}
