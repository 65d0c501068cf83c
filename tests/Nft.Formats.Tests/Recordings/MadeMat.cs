using System.Text;

namespace Nft.Pipeline.Tests.Recordings;

/// <summary>Builds level 5 MAT-files in the byte order '&lt;' or '&gt;'.</summary>
internal sealed class MadeMat(char order)
{
    public byte[] File(params byte[][] variables) =>
        [.. "MATLAB 5.0 MAT-file"u8, .. new byte[105], .. Made.Pack($"{order}u2", 0x0100, 0x4D49), .. variables.SelectMany(bytes => bytes)];

    public byte[] Compressed(byte[] variable)
    {
        byte[] deflated = Made.Zlib(variable);
        return [.. Words(15, deflated.Length), .. deflated];
    }

    /// <summary>A double matrix. As in MATLAB, whole numbers are stored in a smaller type.</summary>
    public byte[] Matrix(string name, int rows, double[] real, double[]? imaginary = null) =>
        Array(name, imaginary is null ? 6 : 0x806, rows, real.Length / rows, [.. Numbers(real), .. imaginary is null ? [] : Numbers(imaginary)]);

    public byte[] Struct(string name, params (string Field, byte[] Value)[] fields) => Array(name, 2, 1, 1,
    [
        .. Element(5, Words(16)), .. Element(1, Encoding.ASCII.GetBytes(string.Concat(fields.Select(field => field.Field.PadRight(16, '\0'))))),
        .. fields.SelectMany(field => field.Value),
    ]);

    private byte[] Numbers(double[] values) =>
        values.All(double.IsInteger) ? Element(3, Made.Pack($"{order}i2", values)) : Element(9, Made.Pack($"{order}f8", values));

    private byte[] Array(string name, int flags, int rows, int columns, byte[] content) =>
        Element(14, [.. Element(6, Words(flags, 0)), .. Element(5, Words(rows, columns)), .. Element(1, Encoding.ASCII.GetBytes(name)), .. content]);

    private byte[] Element(int type, byte[] data) => data.Length is > 0 and <= 4
        ? [.. Words(data.Length << 16 | type), .. data, .. new byte[4 - data.Length]]
        : [.. Words(type, data.Length), .. data, .. new byte[-data.Length & 7]];

    private byte[] Words(params double[] words) => Made.Pack($"{order}u4", words);
}
