using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>Where the elements along one axis of an array are, starting from the element at given indices.</summary>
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

    public long Count => (long)Product(Shape);

    /// <summary>The samples run along the longest axis.</summary>
    public long Length => Shape.Length == 0 ? 1 : Shape.Max();

    /// <summary>The name of the struct or group that holds it.</summary>
    public string Scope => Name[..Math.Max(0, Name.AsSpan().LastIndexOfAny('.', '/'))];

    public string Leaf => Name[(Name.AsSpan().LastIndexOfAny('.', '/') + 1)..];

    /// <summary>The number of elements, capped far above any file's size so that it cannot overflow.</summary>
    public static Int128 Product(IEnumerable<long> sizes) =>
        sizes.Aggregate(Int128.One, (product, size) => Int128.Min(product * (ulong)size, 1L << 56));

    /// <summary>The lanes of an array stored in one piece, <paramref name="skip"/> bytes into a source.</summary>
    public static Lanes Contiguous(Func<ByteSource> open, long skip, long[] shape, int elementSize, bool columnMajor) => (axis, start) =>
    {
        long StrideOf(int k) => elementSize * (long)Product(columnMajor ? shape[..k] : shape[(k + 1)..]);
        return shape.Length == 0
            ? [new Run(open, skip, elementSize, 1)]
            : [new Run(open, skip + start.Select((index, k) => index * StrideOf(k)).Sum(), StrideOf(axis), shape[axis])];
    };

    /// <summary>The real and imaginary values of one of the <see cref="Count"/> / <see cref="Length"/> columns.</summary>
    public (Series Real, Series? Imaginary) Column(long index = 0)
    {
        int axis = Array.IndexOf(Shape, Length);
        var start = new long[Shape.Length];
        for (int k = 0; k < Shape.Length; k++)
        {
            (index, start[k]) = k == axis || Shape[k] == 0 ? (index, 0) : Math.DivRem(index, Shape[k]);
        }

        string place = Name.Length == 0 ? Path : $"{Path}, '{InputFile.Excerpt(Name)}'";
        Series Of(ArrayPart part) => Count == 0
            ? new Series(place, part.Type, 0, [])
            : new Series(place, part.Type, Length, part.Lanes(axis, start).Select(run => run with { Skip = run.Skip + part.Offset }));
        return (Of(Real), Imaginary is null ? null : Of(Imaginary));
    }
}
