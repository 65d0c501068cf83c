using System.Globalization;
using System.Text;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.SigMF;

/// <summary>Lists the files of a POSIX or GNU tar archive. The framework's reader allocates whatever size an extended header claims.</summary>
internal static class TarIndex
{
    private const int Block = 512, MaxExtendedHeader = 1 << 16;

    // Offsets in a header.
    private const int SizeAt = 124, ChecksumAt = 148, TypeAt = 156;

    public static List<(string Name, long Offset, long Size)> Read(string path)
    {
        var members = new List<(string Name, long Offset, long Size)>();
        using ByteSource file = ByteSource.Plain(path);
        string extended = "";
        while (members.Count < Workspace.MaxEntries && file.Position < file.Length && file.Read(Block) is [not 0, ..] header)
        {
            if (Octal(header.AsSpan(ChecksumAt, 8)) != header.Select((value, i) => i is >= ChecksumAt and < TypeAt ? (int)' ' : value).Sum())
            {
                throw file.Error("this is not the header of a file in a tar archive. The archive is damaged, or of another format.");
            }

            // A header of type x or L holds a name or size too long for the header that follows it.
            char type = (char)header[TypeAt];
            string? Extended(string key) => extended.Split('\n').Select(line => line.Split($" {key}=", 2)).FirstOrDefault(pair => pair.Length == 2)?[1];
            long size = long.TryParse(Extended("size"), CultureInfo.InvariantCulture, out long large) ? large : Octal(header.AsSpan(SizeAt, 12));
            long start = file.Position;
            file.Require(size, "a file in the archive");
            if (type is '0' or '\0')
            {
                members.Add((Extended("path") ?? Text(header[..100]), start, size));
            }

            extended = type is 'x' or 'L' && size <= MaxExtendedHeader ? (type == 'L' ? " path=" : "") + Text(file.Read((int)size)) : "";
            file.Skip(Math.Min(file.Length, start + (size + Block - 1) / Block * Block) - file.Position);
        }

        return members;
    }

    private static string Text(byte[] bytes) => Encoding.UTF8.GetString(bytes).Split('\0')[0];

    // GNU tar marks a binary number by its top bit.
    private static long Octal(ReadOnlySpan<byte> field) => field[0] == 0x80
        ? field[1..].ToArray().Aggregate(0L, (value, next) => value << 8 | next)
        : field.Trim(" \0"u8).ToArray().Aggregate(0L, (value, digit) => 8 * value + digit - '0');
}
