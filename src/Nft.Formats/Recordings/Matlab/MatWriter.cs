using System.Buffers.Binary;
using System.Text;
using Nft.Pipeline.Recordings.Arrays;
using static Nft.Pipeline.Recordings.Matlab.MatFormat;

namespace Nft.Pipeline.Recordings.Matlab;

/// <summary>Writes an uncompressed level 5 MAT-file of column vectors and strings to a seekable stream.</summary>
internal sealed class MatWriter
{
    /// <summary>The most complex values in one variable: MATLAB reads none of 2 GiB or more.</summary>
    public const long MaxSamples = (int.MaxValue - 256) / 16;

    private readonly Stream stream;

    public MatWriter(Stream stream)
    {
        this.stream = stream;
        stream.Write(Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by Nft".PadRight(116)));
        stream.Write([0, 0, 0, 0, 0, 0, 0, 0, 0, 1, (byte)'I', (byte)'M']);
    }

    /// <summary>The variables t and q.</summary>
    public static void WriteWaveform(Stream stream, Recording recording)
    {
        if (recording.Count > MaxSamples)
        {
            throw new InvalidInputException($"{recording.Count} samples are more than the {MaxSamples} that a .mat file can hold. Write .npy or SigMF.");
        }

        var writer = new MatWriter(stream);
        writer.Write("q", recording.Count, recording.Blocks());
        writer.BeginDoubles("t", recording.Count, isComplex: false);
        Doubles.WriteTimes(stream, recording.Time);
    }

    public void Write(string name, ReadOnlySpan<double> values)
    {
        BeginDoubles(name, values.Length, isComplex: false);
        Doubles.Write(stream, values);
    }

    /// <summary>All real parts come before the imaginary ones, so each block is written in two places.</summary>
    public void Write(string name, long count, IEnumerable<ReadOnlyMemory<Complex>> blocks)
    {
        BeginDoubles(name, count, isComplex: true);
        long real = stream.Position, imaginary = real + 8 * count + 8;
        stream.Position = imaginary - 8;
        WriteWords(DoubleElement, 8 * count);
        double[] re = [], im = [];
        foreach (ReadOnlyMemory<Complex> block in blocks)
        {
            ReadOnlySpan<Complex> values = block.Span;
            (re, im) = re.Length < values.Length ? (new double[values.Length], new double[values.Length]) : (re, im);
            for (int i = 0; i < values.Length; i++)
            {
                (re[i], im[i]) = (values[i].Real, values[i].Imaginary);
            }

            stream.Position = real;
            Doubles.Write(stream, re.AsSpan(0, values.Length));
            stream.Position = imaginary;
            Doubles.Write(stream, im.AsSpan(0, values.Length));
            (real, imaginary) = (real + 8L * values.Length, imaginary + 8L * values.Length);
        }
    }

    public void Write(string name, string text)
    {
        Begin(name, CharClass, 1, text.Length, 8 + Padded(2L * text.Length));
        WriteElement(UInt16Element, Encoding.Unicode.GetBytes(text));
    }

    private void BeginDoubles(string name, long count, bool isComplex)
    {
        Begin(name, DoubleClass | (isComplex ? ComplexFlag : 0), count, 1, (isComplex ? 2 : 1) * (8 + 8 * count));
        WriteWords(DoubleElement, 8 * count);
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
}
