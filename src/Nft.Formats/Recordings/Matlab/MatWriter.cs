using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using Nft.Pipeline.Recordings.Arrays;
using static Nft.Pipeline.Recordings.Matlab.MatFormat;

namespace Nft.Pipeline.Recordings.Matlab;

/// <summary>Writes an uncompressed level 5 MAT-file of matrices, column vectors and strings to a seekable stream.</summary>
internal sealed class MatWriter : IArrayWriter
{
    /// <summary>The most bytes of values in one variable: MATLAB reads none of 2 GiB or more.</summary>
    public const long MaxBytes = int.MaxValue - 256;

    private const int TagBytes = 8;

    private readonly Stream stream;

    public MatWriter(Stream stream)
    {
        this.stream = stream;
        stream.Write(Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by Nft".PadRight(116)));
        stream.Write([0, 0, 0, 0, 0, 0, 0, 0, 0, 1, (byte)'I', (byte)'M']);
    }

    public void Write(string name, ReadOnlySpan<double> values) => Write<double>(name, [values.Length], [values.ToArray()]);

    public void Write<T>(string name, long[] shape, IEnumerable<ReadOnlyMemory<T>> blocks)
        where T : unmanaged
    {
        (int flags, int element, int size) = default(T) switch
        {
            Complex => (DoubleClass | ComplexFlag, DoubleElement, 8),
            double => (DoubleClass, DoubleElement, 8),
            long => (Int64Class, Int64Element, 8),
            byte => (UInt8Class, UInt8Element, 1),
            bool => (UInt8Class | LogicalFlag, UInt8Element, 1),
            _ => throw new NotSupportedException($"Arrays of {typeof(T).Name} cannot be written."),
        };
        long rows = shape.Length > 0 ? shape[0] : 1, columns = shape.Length > 1 ? shape[1] : 1;
        int parts = (flags & ComplexFlag) != 0 ? 2 : 1;
        long partBytes = rows * columns * size, partStride = TagBytes + Padded(partBytes);
        if (parts * partBytes > MaxBytes)
        {
            throw new InvalidInputException(
                $"'{name}' has {rows * columns} values, more than the {MaxBytes / (parts * size)} that a .mat file can hold. Write .npz.");
        }

        Begin(name, flags, rows, columns, parts * partStride);
        long start = stream.Position;
        for (int part = 0; part < parts; part++)
        {
            stream.Position = start + part * partStride;
            WriteWords(element, partBytes);
        }

        var layout = new Layout(start + TagBytes, rows, (int)columns, parts, partStride);
        if (size == 1)
        {
            Scatter<T, byte>(blocks, layout);
        }
        else
        {
            Scatter<T, long>(blocks, layout);
        }

        stream.Position = start + (parts - 1) * partStride + TagBytes + partBytes;
        stream.Write(new byte[Padded(partBytes) - partBytes]);
    }

    public void Write(string name, string text)
    {
        Begin(name, CharClass, 1, text.Length, 8 + Padded(2L * text.Length));
        WriteElement(UInt16Element, Encoding.Unicode.GetBytes(text));
    }

    /// <summary>The file holds column after column, and all real parts before the imaginary ones, so a block of rows goes to many places.</summary>
    private unsafe void Scatter<T, TNumber>(IEnumerable<ReadOnlyMemory<T>> blocks, Layout layout)
        where T : unmanaged
        where TNumber : unmanaged
    {
        int lanes = layout.Columns * layout.Parts;
        TNumber[] lane = [];
        long row = 0;
        foreach (ReadOnlyMemory<T> block in blocks)
        {
            ReadOnlySpan<TNumber> numbers = MemoryMarshal.Cast<T, TNumber>(block.Span);
            int count = numbers.Length / lanes;
            lane = lane.Length < count ? new TNumber[count] : lane;
            for (int k = 0; k < lanes; k++)
            {
                for (int i = 0; i < count; i++)
                {
                    lane[i] = numbers[i * lanes + k];
                }

                (int column, int part) = Math.DivRem(k, layout.Parts);
                stream.Position = layout.Start + part * layout.PartStride + (column * layout.Rows + row) * sizeof(TNumber);
                LittleEndian.Write<TNumber>(stream, lane.AsSpan(0, count));
            }

            row += count;
        }
    }

    private void Begin(string name, int flags, long rows, long columns, long dataBytes)
    {
        WriteWords(MatrixElement, 16 + 16 + 8 + Padded(name.Length) + dataBytes);
        WriteWords(UInt32Element, 8, flags, 0);
        WriteWords(Int32Element, 8, rows, columns);
        WriteElement(Int8Element, Encoding.ASCII.GetBytes(name));
    }

    private void WriteElement(int type, byte[] data)
    {
        WriteWords(type, data.Length);
        stream.Write(data);
        stream.Write(new byte[Padded(data.Length) - data.Length]);
    }

    private void WriteWords(params ReadOnlySpan<long> words)
    {
        Span<byte> bytes = stackalloc byte[4];
        foreach (long word in words)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(bytes, checked((uint)word));
            stream.Write(bytes);
        }
    }

    private readonly record struct Layout(long Start, long Rows, int Columns, int Parts, long PartStride);
}
