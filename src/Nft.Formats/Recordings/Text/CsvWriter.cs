using System.Buffers.Text;

namespace Nft.Pipeline.Recordings.Text;

/// <summary>Writes <c>t,re,im</c>, or bare rows of I and Q, with the fewest digits that read back exactly.</summary>
internal static class CsvWriter
{
    private const int LongestRow = 3 * 26;

    public static void Write(Stream stream, Recording recording, bool isBare = false)
    {
        stream.Write(isBare ? [] : "t,re,im\n"u8);
        var text = new byte[1 << 16];
        int length = 0;
        long index = 0;
        foreach (ReadOnlyMemory<Complex> block in recording.Blocks())
        {
            foreach (Complex sample in block.Span)
            {
                length = isBare ? length : Append(text, length, recording.Time[index++], ',');
                length = Append(text, length, sample.Real, ',');
                length = Append(text, length, sample.Imaginary, '\n');
                if (length > text.Length - LongestRow)
                {
                    stream.Write(text, 0, length);
                    length = 0;
                }
            }
        }

        stream.Write(text, 0, length);
    }

    private static int Append(byte[] text, int length, double value, char end)
    {
        Utf8Formatter.TryFormat(value, text.AsSpan(length), out int written);
        text[length + written] = (byte)end;
        return length + written + 1;
    }
}
