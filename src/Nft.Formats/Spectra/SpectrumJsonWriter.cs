using System.Globalization;
using System.Runtime.InteropServices;

namespace Nft.Pipeline.Spectra;

/// <summary>Writes the JSON form of a spectrum, an array to a line. It is plain text, so that a short run need not load a JSON library.</summary>
internal static class SpectrumJsonWriter
{
    public static void Write(Stream stream, StoredValues stored, PhysicalScales? scales, IReadOnlyList<(string Key, string Text)> remarks)
    {
        using var writer = new StreamWriter(stream, bufferSize: 1 << 14, leaveOpen: true);
        writer.Write("{\n  \"format\": \"" + stored.Format + "\"");
        foreach (var (key, value) in stored.Numbers)
        {
            writer.Write(",\n  \"" + key + "\": " + Number(value));
        }

        foreach (var (key, text) in remarks)
        {
            writer.Write(",\n  \"" + key + "\": " + DiagnosticsJson.Quote(text));
        }

        if (scales is not null)
        {
            writer.Write($",\n  \"normalization\": {{\"timeSeconds\": {Number(scales.TimeSeconds)}, \"powerWatts\": {Number(scales.PowerWatts)}}}");
        }

        foreach (var (key, values) in stored.Reals)
        {
            writer.Write(",\n  \"" + key + "\": ");
            WriteArray(writer, values.AsSpan(), 0, 1);
        }

        foreach (var (key, values) in stored.Complexes)
        {
            ReadOnlySpan<double> parts = MemoryMarshal.Cast<Complex, double>(values.AsSpan());
            writer.Write(",\n  \"" + key + "\": {\n    \"re\": ");
            WriteArray(writer, parts, 0, 2);
            writer.Write(",\n    \"im\": ");
            WriteArray(writer, parts, 1, 2);
            writer.Write("\n  }");
        }

        if (stored.Diagnostics is { } diagnostics)
        {
            writer.Write(",\n  \"diagnostics\": " + DiagnosticsJson.Format(diagnostics));
        }

        writer.Write("\n}\n");
    }

    /// <summary>JSON has no infinity or NaN; they become the largest number, which still fails any comparison with a tolerance.</summary>
    public static string Number(double value) =>
        (double.IsFinite(value) ? value : value < 0 ? double.MinValue : double.MaxValue).ToString(CultureInfo.InvariantCulture);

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
