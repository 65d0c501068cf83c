using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>The shape of a dataset or an attribute, and the shape to which it may grow.</summary>
internal sealed record Dataspace(long[] Shape, long[] Largest)
{
    private const int NullType = 2;

    public static Dataspace Read(Cursor cursor)
    {
        int version = cursor.Byte(), rank = cursor.Byte(), flags = cursor.Byte();
        bool isNull = cursor.Byte() == NullType && version > 1;
        cursor.Skip(version == 1 ? 4 : 0);
        long[] Sizes() => [.. Enumerable.Range(0, rank).Select(_ => cursor.Length())];
        long[] shape = isNull ? [0] : Sizes();
        return rank <= NumericArray.MaxRank && shape.All(size => size is >= 0 and < 1L << 48)
            ? new Dataspace(shape, (flags & 1) != 0 && !isNull ? Sizes() : shape)
            : throw cursor.Error("an array has an impossible shape");
    }
}
