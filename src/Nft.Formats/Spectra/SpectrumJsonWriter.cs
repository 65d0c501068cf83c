using System.Globalization;
using System.Runtime.InteropServices;

namespace Nft.Pipeline.Spectra;

/// <summary>Writes the JSON form of a spectrum, an array to a line. It is plain text, so that a short run need not load a JSON library.</summary>
internal static class SpectrumJsonWriter
{
    public static void Write(Stream stream, Spectrum spectrum, PhysicalScales? scales)
    {
        using var writer = new StreamWriter(stream, bufferSize: 1 << 14, leaveOpen: true);
        string kappa = spectrum.Nonlinearity == Nonlinearity.Focusing ? "1" : "-1";
        writer.Write("{\n  \"format\": \"" + SpectrumFile.Format + "\",\n  \"version\": " + Number(SpectrumFile.Version) + ",\n  \"kappa\": " + kappa);
        if (scales is not null)
        {
            writer.Write($",\n  \"normalization\": {{\"timeSeconds\": {Number(scales.TimeSeconds)}, \"powerWatts\": {Number(scales.PowerWatts)}}}");
        }

        if (spectrum.Continuous is { } continuous)
        {
            writer.Write(",\n  \"xi\": ");
            WriteArray(writer, continuous.Xi.AsSpan(), 0, 1);
            WritePair(writer, "a", continuous.A.AsSpan(), continuous.Xi.Length);
            WritePair(writer, "b", continuous.B.AsSpan(), continuous.Xi.Length);
        }

        if (spectrum.Discrete is { } discrete)
        {
            WritePair(writer, "eigenvalues", discrete.Eigenvalues.AsSpan(), discrete.Eigenvalues.Length);
            WritePair(writer, "normingConstants", discrete.NormingConstants.AsSpan(), discrete.Eigenvalues.Length);
            WritePair(writer, "residues", discrete.Residues.AsSpan(), discrete.Eigenvalues.Length);
        }

        if (spectrum.Diagnostics is { } diagnostics)
        {
            writer.Write(",\n  \"diagnostics\": " + DiagnosticsJson.Format(diagnostics));
        }

        writer.Write("\n}\n");
    }

    /// <summary>JSON has no infinity or NaN; they become the largest number, which still fails any comparison with a tolerance.</summary>
    public static string Number(double value) =>
        (double.IsFinite(value) ? value : value < 0 ? double.MinValue : double.MaxValue).ToString(CultureInfo.InvariantCulture);

    private static void WritePair(StreamWriter writer, string key, ReadOnlySpan<Complex> values, int expected)
    {
        if (values.Length == expected)
        {
            ReadOnlySpan<double> parts = MemoryMarshal.Cast<Complex, double>(values);
            writer.Write(",\n  \"" + key + "\": {\n    \"re\": ");
            WriteArray(writer, parts, 0, 2);
            writer.Write(",\n    \"im\": ");
            WriteArray(writer, parts, 1, 2);
            writer.Write("\n  }");
        }
    }

    private static void WriteArray(StreamWriter writer, ReadOnlySpan<double> values, int first, int stride)
    {
        var digits = new char[32];
        writer.Write('[');
        for (int i = first; i < values.Length; i += stride)
        {
            values[i].TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
            writer.Write(i == first ? "" : ", ");
            writer.Write(digits, 0, length);
        }

        writer.Write(']');
    }
}
