using System.IO.Compression;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.NumPy;

/// <summary>Reads NumPy's .npz format: a zip archive of .npy files.</summary>
internal static class NpzReader
{
    public static Workspace Read(string path)
    {
        var workspace = new Workspace(path);
        using FileStream file = InputFile.Open(path);
        using ZipArchive archive = Guard(path, () => new ZipArchive(file));
        foreach (ZipArchiveEntry entry in Guard(path, () => archive.Entries))
        {
            string name = entry.FullName;
            if (name.EndsWith(".npy", StringComparison.OrdinalIgnoreCase))
            {
                if (entry.CompressedLength < 0
                    || entry.CompressedLength > file.Length || entry.Length / ByteSource.MaxInflation > entry.CompressedLength)
                {
                    throw new InvalidInputException(
                        $"{path}: '{InputFile.Excerpt(name)}' claims more data than the archive can hold. The file is damaged.");
                }

                using var source = new Member(path, entry, null);
                NpyReader.Add(workspace, name[..^4], source, () => Reopen(path, name));
            }
        }

        return workspace.Arrays.Exists(array => !array.IsText) ? workspace : throw new InvalidInputException(
            $"{path} is a zip archive with no NumPy array of numbers. Unpack it, or if it is a spreadsheet, save it as CSV.");
    }

    private static Member Reopen(string path, string name)
    {
        FileStream file = InputFile.Open(path);
        try
        {
            return Guard(path, () => new Member(path, new ZipArchive(file).GetEntry(name) ?? throw new InvalidDataException(), file));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static T Guard<T>(string path, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw new InvalidInputException(
                $"{path}: the zip archive's directory is missing or damaged. The file may be cut short; copy or save it again.", failure);
        }
    }

    /// <summary>One file of the archive, checked against its CRC-32, which <see cref="ZipArchive"/> does not do.</summary>
    private sealed class Member(string path, ZipArchiveEntry entry, FileStream? owned)
        : ByteSource($"{path}, '{InputFile.Excerpt(entry.FullName)}'", Guard(path, entry.Open), entry.Length)
    {
        private static readonly uint[] Remainders = [.. Enumerable.Range(0, 256).Select(value =>
            Enumerable.Range(0, 8).Aggregate((uint)value, (rest, _) => rest >> 1 ^ (rest & 1) * 0xEDB88320))];

        private uint remainder = uint.MaxValue;

        public override void Finish()
        {
            base.Finish();
            if (~remainder != entry.Crc32)
            {
                throw Error("the data do not match their checksum. The file is damaged; copy or save it again.");
            }
        }

        public override void Dispose()
        {
            base.Dispose();
            owned?.Dispose();
        }

        protected override void Observe(ReadOnlySpan<byte> bytes)
        {
            uint rest = remainder;
            foreach (byte next in bytes)
            {
                rest = Remainders[(byte)(rest ^ next)] ^ rest >> 8;
            }

            remainder = rest;
        }
    }
}
