using System.Text;

namespace Nft.Pipeline.Recordings;

/// <summary>Names the formats that are not read, so that a refusal says what to do.</summary>
internal static class ForeignFormats
{
    private const string Convert = "which Nft does not read. Convert it to CSV, .npy or .mat";

    /// <summary>What a file is, and the advice for it; null if its first bytes are none of these signatures.</summary>
    public static string? BySignature(byte[] head)
    {
        string start = Encoding.Latin1.GetString(head);
        bool Has(string signature) => start.StartsWith(signature, StringComparison.Ordinal);
        return (Has("RIFF") || Has("RF64")) && start.Contains("WAVE", StringComparison.Ordinal) ? $"a WAV file, {Convert}, as with scipy.io.wavfile.read."
            : Has("TDSm") || Has("TDSh") ? $"a National Instruments TDMS file, {Convert}, as with the Python package npTDMS."
            : Has("PAR1") ? $"a Parquet file, {Convert}, as with pandas.read_parquet."
            : Has("ARROW1") ? $"an Arrow or Feather file, {Convert}, as with pandas.read_feather."
            : Has("CDF\u0001") || Has("CDF\u0002") ? $"a classic NetCDF file, {Convert}, or to NetCDF-4."
            : Has("SIMPLE  =") ? $"a FITS file, {Convert}."
            : Has("MDF     ") ? $"an ASAM MDF file, {Convert}."
            : Has("SQLite format 3") ? $"an SQLite database, {Convert}."
            : Has("\u00D0\u00CF\u0011\u00E0") ? "an Excel 97 workbook or a similar document. Save the sheet as CSV."
            : Has("Octave-1-") ? "in Octave's binary format. Save it again with -v7."
            : Has("<DataFile") ? "a Tektronix .tiq or AWG .wfmx file, which Nft does not read. Save it as .mat or CSV."
            : Has("{TYPE:") ? $"a Rohde & Schwarz .wv file, {Convert}."
            : Has("\u0089PNG") || Has("%PDF-") ? "a picture or a document. Save the waveform's data, not a screenshot."
            : Has("7z\u00BC\u00AF") || Has("\u00FD7zXZ") || Has("(\u00B5/\u00FD") || Has("Rar!") ? "compressed. Unpack it first."
            : null;
    }

    /// <summary>Why a file that no binary reader knows is not tried as text; null if it should be.</summary>
    public static string? Problem(string extension, byte[] head) => extension switch
    {
        _ when head.Length == 0 => "the file is empty.",
        _ when head is [0x1F, 0x8B, 8, ..] => "the file is compressed with gzip. Unpack it first.",
        _ when head is [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', ..] => "the file is compressed with bzip2. Unpack it first.",
        ".npy" or ".npz" or ".h5" or ".hdf5" or ".trc" or ".isf" => $"this is not the start of a {extension} file. It is damaged, or of another format.",
        ".wfm" => "this is not Tektronix's WFM#001 to WFM#003. It is damaged, or is Rigol's, Keysight's or an older .wfm: save those as CSV or .bin.",
        ".mat" when head.Contains((byte)0) || head.AsSpan().StartsWith("MATLAB"u8) =>
            "this is not the header of a MAT-file of version 5, 7 or 7.3. Save it again with -v7.",
        ".pkl" or ".pickle" => "Python's pickles are never loaded. Save the waveform with numpy.savez.",
        ".tar" => "this is a tar archive, such as Rohde & Schwarz's .iq.tar. Unpack it, and read its samples with --sample-type and --sample-rate.",
        ".wdf" or ".wvf" => $"this is a Yokogawa file, {Convert}.",
        ".psdata" => $"this is a PicoScope file, {Convert}.",
        ".bin" or ".raw" or ".iq" => "the file has no header that Nft knows. If it holds raw samples, give --sample-type and --sample-rate.",
        _ => null,
    };
}
