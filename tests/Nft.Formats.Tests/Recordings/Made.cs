using System.IO.Compression;
using System.Text;
using PureHDF;
using PureHDF.Filters;

namespace Nft.Pipeline.Tests.Recordings;

/// <summary>Builds files of each format from its layout, sharing no code with the product's writers.</summary>
internal static class Made
{
    public const int Count = 40;
    public const double First = -2, Step = 0.125;

    public static double[] Times { get; } = [.. Enumerable.Range(0, Count).Select(i => First + i * Step)];

    // Small whole numbers, which every type holds exactly.
    public static double[] I { get; } = [.. Enumerable.Range(0, Count).Select(i => (double)(i * 37 % 23 - 11))];

    public static double[] Q { get; } = [.. Enumerable.Range(0, Count).Select(i => (double)(i * 11 % 17 - 9))];

    public static double[] Pairs { get; } = Weave(I, Q);

    public static void AssertIsTheWaveform(Signal signal)
    {
        Assert.Equal(new Grid(First, Times[^1], Count), signal.Grid);
        Assert.Equal(I.Zip(Q, (re, im) => new Complex(re, im)), signal.Samples);
    }

    public static double[] Weave(params double[][] columns) =>
        [.. Enumerable.Range(0, columns[0].Length).SelectMany(i => columns.Select(column => column[i]))];

    /// <summary>Numbers in a NumPy type such as <c>&lt;f8</c>.</summary>
    public static byte[] Pack(string type, params double[] values) => [.. values.SelectMany(value =>
    {
        byte[] bytes = type[1..] switch
        {
            "f8" => BitConverter.GetBytes(value),
            "f4" => BitConverter.GetBytes((float)value),
            "f2" => BitConverter.GetBytes((Half)value),
            _ => BitConverter.GetBytes((long)value)[..(type[2] - '0')],
        };
        return type[0] == '>' ? Enumerable.Reverse(bytes) : bytes;
    })];

    public static byte[] Npy(string description, string shape, byte[] data, bool fortran = false)
    {
        string header = $"{{'descr': {description}, 'fortran_order': {fortran}, 'shape': ({shape}), }}\n";
        return [0x93, .. "NUMPY"u8, 1, 0, .. Pack("<u2", header.Length), .. Encoding.ASCII.GetBytes(header), .. data];
    }

    public static byte[] Npz(params (string Name, byte[] Npy)[] arrays)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, npy) in arrays)
            {
                using Stream entry = archive.CreateEntry(name + ".npy").Open();
                entry.Write(npy);
            }
        }

        return bytes.ToArray();
    }

    public static byte[] Vector(params double[] values) => Npy("'<f8'", $"{values.Length},", Pack("<f8", values));

    public static byte[] Zlib(byte[] data)
    {
        using var bytes = new MemoryStream();
        using (var deflate = new ZLibStream(bytes, CompressionLevel.Fastest))
        {
            deflate.Write(data);
        }

        return bytes.ToArray();
    }

    /// <summary>A Keysight .bin file whose waveforms each have a label, a segment and volts.</summary>
    public static byte[] Keysight(params (string Label, int Segment, double[] Volts)[] waveforms) =>
    [
        .. "AG10"u8, .. Pack("<u4", 0, waveforms.Length),
        .. waveforms.SelectMany(waveform => (byte[])
        [
            .. Pack("<u4", 140, 1, 1, waveform.Volts.Length, 1, 0), .. Pack("<f8", 0, Step, First), .. new byte[64],
            .. Encoding.ASCII.GetBytes(waveform.Label.PadRight(16, '\0')), .. new byte[8], .. Pack("<u4", waveform.Segment, 12),
            .. Pack("<u2", 1, 4), .. Pack("<u4", 4 * waveform.Volts.Length), .. Pack("<f4", waveform.Volts),
        ]),
    ];

    /// <summary>A LeCroy trace with a gain of 0.5 and an offset of 1, whose segments start at First, First + 1 and so on.</summary>
    public static byte[] LeCroy(char order, int codeSize, params double[][] segments)
    {
        var descriptor = new byte[346];
        void Put(int at, string type, params double[] values) => Pack(order + type, values).CopyTo(descriptor, at);
        int points = segments.Sum(segment => segment.Length);
        byte[] triggers = segments.Length == 1 ? [] : Pack($"{order}f8", [.. segments.SelectMany((_, k) => new[] { 100.0 * k, First + k })]);
        "WAVEDESC\0\0\0\0\0\0\0\0LECROY_2_3"u8.CopyTo(descriptor);
        Put(32, "u2", codeSize - 1, order == '<' ? 1 : 0);
        Put(36, "u4", 346, 4, 0, triggers.Length, 0, 0, points * codeSize);
        Put(116, "u4", points);
        Put(144, "u4", segments.Length);
        Put(156, "f4", 0.5, 1);
        Put(176, "f4", Step);
        Put(180, "f8", First);
        byte[] codes = Pack($"{order}i{codeSize}", [.. segments.SelectMany(volts => volts).Select(volts => 2 * (volts + 1))]);
        return [.. "#9000000000"u8, .. descriptor, .. "note"u8, .. triggers, .. codes];
    }

    /// <summary>An HDF5 file in Infiniium's layout, written by PureHDF.</summary>
    public static byte[] Infiniium(uint? chunk)
    {
        H5Group Channel(string name, double[] volts) => new()
        {
            [name + "Data"] = new H5Dataset(volts.Select(value => (short)(4 * (value - 3))).ToArray(), chunks: chunk is { } size ? [size] : null),
            Attributes = new() { ["XInc"] = Step, ["XOrg"] = First, ["YInc"] = 0.25, ["YOrg"] = 3.0, ["NumPoints"] = Count, ["Start"] = 0 },
        };
        var file = new H5File { ["Waveforms"] = new H5Group { ["Channel 3"] = Channel("Channel 3", Q), ["Channel 1"] = Channel("Channel 1", I) } };
        using var bytes = new MemoryStream();
        file.Write(bytes, new H5WriteOptions(Filters: chunk is null ? null : [ShuffleFilter.Id, DeflateFilter.Id]));
        return bytes.ToArray();
    }
}
