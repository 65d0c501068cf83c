using System.Text;
using Nft.Pipeline.Recordings.Arrays;
using Nft.Pipeline.Recordings.Hdf5;
using static Nft.Pipeline.Recordings.Matlab.MatFormat;

namespace Nft.Pipeline.Recordings.Matlab;

/// <summary>Lists the numeric and character arrays of a MAT-file, also inside structs and cells, without reading their data.</summary>
internal sealed class MatReader(Workspace workspace, ByteSource source, Func<ByteSource> reopen)
{
    /// <summary>The most bytes of a name, a shape or a list of field names.</summary>
    public const int MaxHeaderElement = 1 << 20;

    public static Workspace Read(string path)
    {
        using ByteSource file = ByteSource.Plain(path);
        byte[] header = file.Read(HeaderBytes);
        if (!HasHeader(header))
        {
            throw file.Error("this is not the header of a MAT-file of version 5, 7 or 7.3. Save it again with -v7.");
        }

        bool bigEndian = file.BigEndian = header[126] == 'M';
        if (header[bigEndian ? 124 : 125] == 2)
        {
            return Hdf5Reader.Read(path);
        }

        var workspace = new Workspace(path) { PrefersColumns = true };
        while (file.Position < file.Length)
        {
            long type = file.ReadInteger(4), size = file.ReadInteger(4), start = file.Position;
            file.Require(size, "the variable");
            if (type == CompressedElement)
            {
                using ByteSource inflated = ByteSource.Inflated(path, start, size * ByteSource.MaxInflation);
                inflated.BigEndian = bigEndian;
                inflated.Skip(4);
                long inner = inflated.ReadInteger(4);
                inflated.Require(inner, "the variable");
                inflated.Length = 8 + inner;
                new MatReader(workspace, inflated, () => ByteSource.Inflated(path, start, 8 + inner)).AddMatrix(null, inflated.Length, 0);
            }
            else if (type == MatrixElement)
            {
                new MatReader(workspace, file, () => ByteSource.Plain(path)).AddMatrix(null, start + size, 0);
                size = Math.Min(Padded(size), file.Length - start);
            }
            else if (type != 0 || size != 0)
            {
                throw file.Error($"an element of type {type} stands where a variable should. The file is damaged; save it again.");
            }

            file.Skip(start + size - file.Position);
        }

        return workspace;
    }

    private static NumberType? NumberTypeOf(long element, bool bigEndian) => element switch
    {
        1 => new('i', 1, bigEndian),
        2 or 16 => new('u', 1, bigEndian),
        3 => new('i', 2, bigEndian),
        4 or 17 => new('u', 2, bigEndian),
        5 => new('i', 4, bigEndian),
        6 or 18 => new('u', 4, bigEndian),
        7 => new('f', 4, bigEndian),
        9 => new('f', 8, bigEndian),
        12 => new('i', 8, bigEndian),
        13 => new('u', 8, bigEndian),
        _ => null,
    };

    private void AddMatrix(string? name, long end, int depth)
    {
        workspace.CountEntry();
        if (source.Position == end)
        {
            return;
        }

        long flags = ReadIntegers(end).FirstOrDefault(), kind = flags & 0xFF;
        bool isNumeric = kind is >= DoubleClass and <= LastNumericClass && (flags & LogicalFlag) == 0;
        if (!isNumeric && kind is not (CharClass or StructClass or CellClass))
        {
            return;
        }

        long[] shape = ReadIntegers(end);
        string own = Name(ReadElement(end));
        name ??= own;
        if (kind is StructClass or CellClass)
        {
            AddMembers(name, kind == StructClass ? ReadFieldNames(end) : null, (long)NumericArray.Product(shape), end, depth);
        }
        else if (name.Length > 0)
        {
            // The array without a name is MATLAB's own store of objects.
            AddArray(name, shape, kind == CharClass, (flags & ComplexFlag) != 0, end);
        }
    }

    private void AddArray(string name, long[] shape, bool isText, bool isComplex, long end)
    {
        var parts = new List<ArrayPart>();
        for (long next = source.Position; parts.Count < (isComplex ? 2 : 1);)
        {
            source.Skip(next - source.Position);
            (long element, long size, next) = ReadTag(end);
            NumberType type = NumberTypeOf(element, source.BigEndian) ?? throw source.Error($"{element} is not a type of number. The file is damaged.");
            shape = isText ? [size / type.Size] : shape;
            if (!isText && NumericArray.Product(shape) * type.Size != size)
            {
                throw source.Error($"an array of shape {string.Join('x', shape)} has {size} bytes of data, which does not fit. The file is damaged.");
            }

            parts.Add(new ArrayPart(type, 0, NumericArray.Contiguous(reopen, source.Position, shape, type.Size, columnMajor: true)));
        }

        workspace.Add(new NumericArray(workspace.Path, name, shape, parts[0], parts.ElementAtOrDefault(1)) { IsText = isText, IsColumnMajor = true });
    }

    private void AddMembers(string name, string[]? fields, long count, long end, int depth)
    {
        // Long arrays of structs or cells are tables of results, not waveforms.
        const int MaxMembers = 256;
        for (long k = 1; k <= count && count <= MaxMembers && depth < Workspace.MaxDepth; k++)
        {
            foreach (string member in fields?.Select(field => count == 1 ? $"{name}.{field}" : $"{name}({k}).{field}") ?? [$"{name}{{{k}}}"])
            {
                var (_, size, next) = ReadTag(end);
                AddMatrix(member, source.Position + size, depth + 1);
                source.Skip(next - source.Position);
            }
        }
    }

    private string[] ReadFieldNames(long end)
    {
        long width = ReadIntegers(end).FirstOrDefault();
        byte[] names = ReadElement(end);
        return width is > 0 and <= MaxHeaderElement ? [.. names.Chunk((int)width).Take(Workspace.MaxEntries).Select(Name)] : [];
    }

    private static string Name(byte[] bytes) => Encoding.UTF8.GetString(bytes, 0, Math.Min(bytes.Length, 256)).Split('\0')[0];

    private long[] ReadIntegers(long end)
    {
        byte[] bytes = ReadElement(end);
        var type = new NumberType('u', 4, source.BigEndian);
        return bytes.Length % 4 == 0 && bytes.Length <= 4 * NumericArray.MaxRank
            ? [.. bytes.Chunk(4).Select(word => (long)type.Read(word))]
            : throw source.Error("an array's flags or shape are not valid. The file is damaged; save it again.");
    }

    private byte[] ReadElement(long end)
    {
        var (_, size, next) = ReadTag(end);
        byte[] bytes = size <= MaxHeaderElement
            ? source.Read((int)size)
            : throw source.Error($"a name of {size} bytes is over the limit of {MaxHeaderElement}.");
        source.Skip(next - source.Position);
        return bytes;
    }

    // Up to 4 bytes of data share 8 bytes with their type and size.
    private (long Type, long Size, long Next) ReadTag(long end)
    {
        long first = source.ReadInteger(4);
        bool isSmall = first >> 16 != 0;
        long size = isSmall ? first >> 16 : source.ReadInteger(4);
        return size <= end - source.Position && !(isSmall && size > 4)
            ? (first & 0xFFFF, size, Math.Min(end, source.Position + (isSmall ? 4 : Padded(size))))
            : throw source.Error($"an element of {size} bytes does not fit into its variable. The file is damaged; save it again.");
    }
}
