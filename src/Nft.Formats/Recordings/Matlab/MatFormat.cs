namespace Nft.Pipeline.Recordings.Matlab;

/// <summary>The codes of the level 5 MAT-file format, which MATLAB's -v6 and -v7 write.</summary>
internal static class MatFormat
{
    public const int HeaderBytes = 128;

    public const int Int8Element = 1, UInt8Element = 2, UInt16Element = 4, Int32Element = 5, UInt32Element = 6, DoubleElement = 9, Int64Element = 12;
    public const int MatrixElement = 14, CompressedElement = 15;

    public const int CellClass = 1, StructClass = 2, CharClass = 4, DoubleClass = 6, UInt8Class = 9, Int64Class = 14, LastNumericClass = 15;

    public const int ComplexFlag = 0x800, LogicalFlag = 0x200;

    /// <summary>Elements start on multiples of 8 bytes.</summary>
    public static long Padded(long size) => (size + 7) & ~7L;

    /// <summary>Whether a file starts with the header of level 5, or with that of version 7.3, which goes on as HDF5.</summary>
    public static bool HasHeader(ReadOnlySpan<byte> head) =>
        head.Length >= HeaderBytes && head[124..HeaderBytes] is [0, 1 or 2, (byte)'I', (byte)'M'] or [1 or 2, 0, (byte)'M', (byte)'I'];
}
