using System.Runtime.InteropServices;
using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>Where the elements along one axis of an array are, starting from the element at given indices. No indices mean all elements.</summary>
internal delegate IEnumerable<Run> Lanes(int axis, long[] start);

/// <summary>The real or the imaginary numbers of an array, each <paramref name="Offset"/> bytes into its element.</summary>
internal sealed record ArrayPart(NumberType Type, int Offset, Lanes Lanes);

/// <summary>An array in a MATLAB, NumPy or HDF5 file. Its name includes the structs or groups around it.</summary>
internal sealed record NumericArray(string Path, string Name, long[] Shape, ArrayPart Real, ArrayPart? Imaginary = null)
{
    /// <summary>The most axes of an array.</summary>
    public const int MaxRank = 32;

    /// <summary>Whether the numbers are the codes of characters.</summary>
    public bool IsText { get; init; }

    /// <summary>Whether it is a field of an array of records, and so a column of a table.</summary>
    public bool IsField { get; init; }

    /// <summary>If this is a second name for an array, the name under which it is stored.</summary>
    public string? LinkedTo { get; init; }

    /// <summary>Whether its first axis changes fastest in the file, or its last; null if it need not lie there in one piece.</summary>
    public bool? IsColumnMajor { get; init; }

    public long Count => (long)Product(Shape);

    /// <summary>The samples run along the longest axis, unless their times say otherwise.</summary>
    public long Length { get => field > 0 ? field : Shape.Length == 0 ? 1 : Shape.Max(); private init; }

    /// <summary>The name of the struct or group that holds it.</summary>
    public string Scope => ScopeOf(Name);

    public string Leaf => Name[(Name.AsSpan().LastIndexOfAny('.', '/') + 1)..];

    public Label Label => new(Leaf);

    public string Description => Name.Length == 0 ? "the array" : $"'{InputFile.Excerpt(Name)}'";

    public static string ScopeOf(string name) => name[..Math.Max(0, name.AsSpan().LastIndexOfAny('.', '/'))];

    /// <summary>An array whose values are not stored as binary numbers, but computed or parsed anew for each pass.</summary>
    public static NumericArray Computed(string path, string name, long[] shape, bool isComplex, bool columnMajor, IEnumerable<Complex> values)
    {
        const int Size = 16;
        IEnumerable<Run> Runs(int axis, long[] start)
        {
            // The lane of an array with one byte to an element gives the indices.
            Run lane = Contiguous(() => throw new InvalidOperationException(), 0, shape, 1, columnMajor)(axis, start).First();
            long index = -lane.Skip, last = (lane.Count - 1) * lane.Stride;
            return values.TakeWhile(_ => index <= last).Where(_ => index++ is >= 0 and var at && at % lane.Stride == 0).Chunk(Recording.BlockLength)
                .Select(block => MemoryMarshal.AsBytes(block.AsSpan()).ToArray())
                .Select(bytes => new Run(() => new ByteSource(path, new MemoryStream(bytes), bytes.Length), 0, Size, bytes.Length / Size));
        }

        // Each enumeration needs an index of its own.
        Lanes lanes = (axis, start) => Enumerable.Range(0, 1).SelectMany(_ => Runs(axis, start));
        var type = new NumberType('f', Size / 2, !BitConverter.IsLittleEndian);
        return new NumericArray(path, name, shape, new ArrayPart(type, 0, lanes), isComplex ? new ArrayPart(type, Size / 2, lanes) : null)
        {
            IsColumnMajor = columnMajor,
        };
    }

    /// <summary>Octave's range, which is stored as its start, step and limit.</summary>
    public static NumericArray? Range(string path, string name, double first, double limit, double step)
    {
        // The quotient of a range that ends on its limit may fall just short of a whole number.
        double count = Math.Floor((limit - first) / step * (1 + 1e-14)) + 1;
        return count is >= 1 and <= int.MaxValue
            ? Computed(path, name, [(long)count], false, false, Enumerable.Range(0, (int)count).Select(i => new Complex(first + i * step, 0)))
            : null;
    }

    /// <summary>The number of elements, capped far above any file's size so that it cannot overflow.</summary>
    public static Int128 Product(IEnumerable<long> sizes) =>
        sizes.Aggregate(Int128.One, (product, size) => Int128.Min(product * (ulong)size, 1L << 56));

    /// <summary>The lanes of an array stored in one piece, <paramref name="skip"/> bytes into a source.</summary>
    public static Lanes Contiguous(Func<ByteSource> open, long skip, long[] shape, int elementSize, bool columnMajor) => (axis, start) =>
    {
        long StrideOf(int k) => elementSize * (long)Product(columnMajor ? shape[..k] : shape[(k + 1)..]);
        return start.Length == 0
            ? [new Run(open, skip, elementSize, (long)Product(shape))]
            : [new Run(open, skip + start.Select((index, k) => index * StrideOf(k)).Sum(), StrideOf(axis), shape[axis])];
    };

    /// <summary>The same array with its samples along an axis of a given length, if it has one.</summary>
    public NumericArray Along(long? length) => length > 2 && Shape.Contains(length.Value) ? this with { Length = length.Value } : this;

    /// <summary>A vector as a column.</summary>
    public Trace ToTrace(int position = 1, Role role = Role.Unknown) =>
        new(position, Label with { Role = role }, Column().Real, null, null) { Description = Description };

    /// <summary>The real and imaginary values of one of the <see cref="Count"/> / <see cref="Length"/> columns.</summary>
    public (Series Real, Series? Imaginary) Column(long index = 0)
    {
        int axis = Array.IndexOf(Shape, Length);
        var start = new long[Shape.Length];
        for (int k = 0; k < Shape.Length; k++)
        {
            (index, start[k]) = k == axis || Shape[k] == 0 ? (index, 0) : Math.DivRem(index, Shape[k]);
        }

        return Along(axis, start, Length);
    }

    /// <summary>The values along an axis, from the element at given indices.</summary>
    public (Series Real, Series? Imaginary) Lane(int axis, long[] start) => Along(axis, start, Shape[axis]);

    /// <summary>All values in the order of the file, where <see cref="IsColumnMajor"/> tells that.</summary>
    public (Series Real, Series? Imaginary) Whole() => Along(0, [], Count);

    private (Series Real, Series? Imaginary) Along(int axis, long[] start, long length)
    {
        string place = Name.Length == 0 ? Path : $"{Path}, {Description}";
        Series Of(ArrayPart part) => Count == 0
            ? new Series(place, part.Type, 0, [])
            : new Series(place, part.Type, length, part.Lanes(axis, start).Select(run => run with { Skip = run.Skip + part.Offset }));
        return (Of(Real), Imaginary is null ? null : Of(Imaginary));
    }
}
