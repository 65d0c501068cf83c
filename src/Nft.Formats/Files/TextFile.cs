using System.Text;

namespace Nft.Pipeline.Files;

/// <summary>
/// The one place that decodes users' text: UTF-8, UTF-16 or UTF-32 by its byte-order mark, UTF-16 without one, and Windows-1252
/// for bytes that are not UTF-8. Digits and punctuation are the same in every legacy code page, so numbers never depend on that choice.
/// </summary>
internal static class TextFile
{
    /// <summary>The largest file that is read whole.</summary>
    public const int MaxBytes = 1_000_000_000;

    /// <summary>The whole text, without a byte-order mark.</summary>
    /// <param name="path">The file.</param>
    /// <param name="encoding">The name or number of the code page of a file that has no byte-order mark.</param>
    public static string ReadAllText(string path, string? encoding = null)
    {
        using StreamReader reader = Open(path, encoding);
        return reader.BaseStream.Length <= MaxBytes
            ? reader.ReadToEnd()
            : throw new InvalidInputException($"{path} has {reader.BaseStream.Length} bytes, more than the limit of {MaxBytes} for this kind of file.");
    }

    /// <summary>The streaming form of <see cref="ReadAllText"/>.</summary>
    public static StreamReader Open(string path, string? encoding = null)
    {
        Encoding? named = encoding is null ? null : Find(encoding);
        Stream stream = InputFile.Open(path);
        if (!stream.CanSeek)
        {
            using Stream pipe = stream;
            stream = new MemoryStream();
            pipe.CopyTo(stream);
            stream.Position = 0;
        }

        var head = new byte[512];
        int length = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        bool marked = head is [0xEF, 0xBB, 0xBF, ..];
        stream.Position = marked ? 3 : 0;
        Encoding chosen = (marked ? null : named ?? UnmarkedUtf16(head, length))
            ?? Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new LegacyFallback());
        return new StreamReader(stream, chosen, detectEncodingFromByteOrderMarks: true, 1 << 16);
    }

    // Mostly ASCII text in UTF-16 has a zero in every other byte.
    private static Encoding? UnmarkedUtf16(byte[] head, int length)
    {
        int even = 0, odd = 0;
        for (int i = 0; i + 1 < length; i += 2)
        {
            even += head[i] == 0 ? 1 : 0;
            odd += head[i + 1] == 0 ? 1 : 0;
        }

        return odd > length / 4 && even <= odd / 8 ? Encoding.Unicode : even > length / 4 && odd <= even / 8 ? Encoding.BigEndianUnicode : null;
    }

    private static Encoding Find(string name)
    {
        try
        {
            string digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(digits, out int page)
                ? CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException(
                $"'{name}' is not a known encoding. Give --encoding a name such as utf-8, windows-1251 or shift_jis.", failure);
        }
    }

    private sealed class LegacyFallback : DecoderFallback
    {
        public override int MaxCharCount => 1;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new LegacyBuffer();
    }

    private sealed class LegacyBuffer : DecoderFallbackBuffer
    {
        private string text = "";
        private int next;

        public override int Remaining => text.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            (text, next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
            return true;
        }

        public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

        public override bool MovePrevious() => next > 0 && --next >= 0;

        public override void Reset() => (text, next) = ("", 0);
    }
}
