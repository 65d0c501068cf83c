using System.Buffers.Text;

namespace Nft.Pipeline.Recordings.Text;

/// <summary>Writes <c>t,re,im</c> or <c>t,x_re,x_im,y_re,y_im</c>, or bare rows of the channels, with the fewest digits that read back exactly.</summary>
internal static class CsvWriter
{
    private const int LongestRow = 5 * 26;

    public static void Write(Stream stream, Recording recording, bool isBare = false)
    {
        stream.Write(isBare ? [] : recording.Y is null ? "t,re,im\n"u8 : "t,x_re,x_im,y_re,y_im\n"u8);
        var text = new byte[1 << 16];
        int length = 0, width = recording.Polarizations;
        long index = 0;
        foreach (ReadOnlyMemory<Complex> block in recording.Rows())
        {
            ReadOnlySpan<Complex> samples = block.Span;
            for (int row = 0; row < samples.Length; row += width)
            {
                length = isBare ? length : Append(text, length, recording.Time[index++], ',');
                for (int mode = 0; mode < width; mode++)
                {
                    length = Append(text, length, samples[row + mode].Real, ',');
                    length = Append(text, length, samples[row + mode].Imaginary, mode + 1 < width ? ',' : '\n');
                }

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
