using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings.Text;

/// <summary>Gives the lines of a text file without allocating them. Lines end in LF, CR LF or CR.</summary>
internal sealed class LineReader(string path, TextReader reader) : IDisposable
{
    /// <summary>The longest line, in characters.</summary>
    public const int MaxLength = 1 << 24;

    private char[] buffer = new char[1 << 15];
    private int start, end;
    private bool afterReturn, exhausted;

    public LineReader(string path, string? encoding)
        : this(path, TextFile.Open(path, encoding))
    {
    }

    /// <summary>The number of the last line given, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>The next line, valid until the next call.</summary>
    public bool Next(out ReadOnlySpan<char> line)
    {
        while (true)
        {
            if (afterReturn && start < end)
            {
                start += buffer[start] == '\n' ? 1 : 0;
                afterReturn = false;
            }

            line = new ReadOnlySpan<char>(buffer, start, end - start);
            int length = line.IndexOfAny('\n', '\r');
            if (length >= 0)
            {
                afterReturn = line[length] == '\r';
                line = line[..length];
                start += length + 1;
                Number++;
                return true;
            }

            if (exhausted)
            {
                start = end;
                Number += line.IsEmpty ? 0 : 1;
                return !line.IsEmpty;
            }

            Fill();
        }
    }

    public void Dispose() => reader.Dispose();

    private void Fill()
    {
        Array.Copy(buffer, start, buffer, 0, end - start);
        (start, end) = (0, end - start);
        if (end == buffer.Length)
        {
            Array.Resize(ref buffer, end < MaxLength ? 2 * end : throw new InvalidInputException(
                $"{path}, line {Number + 1}: the line is longer than the limit of {MaxLength} characters. Save one sample in each row."));
        }

        int read = reader.Read(buffer, end, buffer.Length - end);
        end += read;
        exhausted = read == 0;
    }
}
