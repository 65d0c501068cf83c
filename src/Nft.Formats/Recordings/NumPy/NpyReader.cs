using System.Globalization;
using System.Text;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.NumPy;

/// <summary>Reads NumPy's .npy format, versions 1 to 3: a magic string, a Python literal with type, order and shape, and the data.</summary>
internal static class NpyReader
{
    /// <summary>The longest header, in bytes.</summary>
    public const int MaxHeader = 1 << 16;

    private const int MaxRecordBytes = 1 << 16;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static Workspace Read(string path, ReadOptions options)
    {
        var workspace = new Workspace(path);
        using ByteSource source = ByteSource.Plain(path);
        source.Skip(Add(workspace, "", source, () => ByteSource.Plain(path)));
        if (workspace.Arrays.Count == 0)
        {
            throw new InvalidInputException(
                $"{path} holds no plain numbers, but text, pickled objects or extended precision. Save it as float64 or complex128.");
        }

        if (source.Position < source.Length)
        {
            AddTimes(workspace, source, options);
        }

        return workspace;
    }

    /// <summary>Reads a header, adds its array if it is one of numbers, and returns the bytes of its data.</summary>
    public static long Add(Workspace workspace, string name, ByteSource source, Func<ByteSource> reopen)
    {
        workspace.CountEntry();
        byte[] lead = source.Read(8);
        if (!lead.AsSpan().StartsWith(Magic) || lead[6] is not (1 or 2 or 3))
        {
            throw source.Error("this is not the start of a NumPy array of version 1 to 3. The file is damaged; save it again.");
        }

        long size = source.ReadInteger(lead[6] == 1 ? 2 : 4);
        if (size > MaxHeader)
        {
            throw source.Error($"the header has {size} bytes, more than the limit of {MaxHeader}.");
        }

        string literal = (lead[6] == 3 ? Encoding.UTF8 : Encoding.Latin1).GetString(source.Read((int)size));
        List<object> header = PythonLiteral.Parse(literal) as List<object> ?? [];
        object? Entry(string key) => header.Chunk(2).FirstOrDefault(pair => key.Equals(pair[0]))?.ElementAtOrDefault(1);
        if (Entry("fortran_order") is not bool columnMajor || Entry("descr") is not { } description
            || Entry("shape") is not List<object> { Count: <= NumericArray.MaxRank } sizes || !sizes.TrueForAll(item => item is long))
        {
            throw source.Error("the header does not give the array's type, order and shape. The file is damaged; save it again.");
        }

        long[] shape = [.. sizes.Cast<long>()];
        List<Field> fields = description is List<object> records ? records.ConvertAll(Field.OfRecord) : [Field.Of("", description as string)];
        if (name.Length > 0 && shape.Length == 0 && fields is [{ Kind: 'U', Size: > 0, Name: "" } text])
        {
            source.Require(text.Size, "a string");
            long[] length = [text.Size / 4];
            var codes = new ArrayPart(new NumberType('u', 4, text.BigEndian), 0, NumericArray.Contiguous(reopen, source.Position, length, 4, columnMajor));
            workspace.Add(new NumericArray(workspace.Path, name, length, codes) { IsText = true });
            return text.Size;
        }

        if (fields.Exists(field => field.Size is <= 0 or > MaxRecordBytes) || fields.Sum(field => field.Size) is 0 or > MaxRecordBytes)
        {
            return 0;
        }

        int elementSize = (int)fields.Sum(field => field.Size), offset = 0;
        Int128 bytes = NumericArray.Product(shape) * elementSize;
        source.Require(bytes, $"an array of shape {string.Join('x', shape)}");
        Lanes lanes = NumericArray.Contiguous(reopen, source.Position, shape, elementSize, columnMajor);
        foreach (Field field in fields)
        {
            bool isComplex = field.Kind == 'c';
            if (NumberType.Of(isComplex ? 'f' : field.Kind, isComplex ? field.Size / 2 : field.Size, field.BigEndian) is { } type)
            {
                workspace.CountEntry();
                ArrayPart? imaginary = isComplex ? new ArrayPart(type, offset + type.Size, lanes) : null;
                workspace.Add(new NumericArray(workspace.Path, $"{name}.{field.Name}".Trim('.'), shape, new ArrayPart(type, offset, lanes), imaginary)
                {
                    IsField = description is not string,
                    IsColumnMajor = columnMajor,
                });
            }

            offset += (int)field.Size;
        }

        return (long)bytes;
    }

    /// <summary>Nft appends the first and the last time to its samples. Any other second array gives times only where nothing else can.</summary>
    private static void AddTimes(Workspace workspace, ByteSource source, ReadOptions options)
    {
        var second = new Workspace(workspace.Path);
        source.Skip(Add(second, "t", source, () => ByteSource.Plain(workspace.Path)));
        bool isTime = (workspace.Arrays, second.Arrays) switch
        {
            ([{ Shape: [_] or [_, 2], Imaginary.Type.Size: 8 }], [{ Shape: [2], Imaginary: null, Real.Type: { Kind: 'f', Size: 8 } }]) => true,
            ([var first], [{ Shape: [> 2 and var length], Imaginary: null } times]) =>
                options.SampleRate is null && length == first.Length && Timing.TimeGuess.IsRamp(times.ToTrace().Head()),
            _ => false,
        };
        workspace.Arrays.AddRange(isTime ? second.Arrays : []);
        if (!isTime || source.Position < source.Length)
        {
            workspace.Notes.Add($"{workspace.Path} holds further arrays, which were not read. To choose among them, save them with numpy.savez.");
        }
    }

    /// <summary>An element or a part of one, from a type such as <c>&lt;c16</c>. The size is 0 where it is unknown.</summary>
    private sealed record Field(string Name, char Kind, long Size, bool BigEndian)
    {
        public static Field Of(string name, string? type) =>
            type is [var order, var kind, .. var digits]
                && int.TryParse(digits.Split('[')[0], NumberStyles.None, CultureInfo.InvariantCulture, out int size)
                ? new Field(name, kind, kind == 'U' ? 4L * size : size, order == '>')
                : new Field(name, '?', 0, false);

        public static Field OfRecord(object record) => record is List<object> and [string name, string type] ? Of(name, type) : Of("", null);
    }
}
