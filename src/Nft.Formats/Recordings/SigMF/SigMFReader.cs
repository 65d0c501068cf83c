using System.Security.Cryptography;
using System.Text.Json;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.SigMF;

/// <summary>Reads a SigMF recording, from either file of its pair or from an archive.</summary>
internal static class SigMFReader
{
    public const string Meta = ".sigmf-meta", Data = ".sigmf-data", Archive = ".sigmf";

    /// <summary>The largest metadata, in bytes.</summary>
    public const int MaxMetaBytes = 1 << 24;

    private const int MaxChannels = 64;

    /// <summary>The file of a pair that has an extension. A new one gets it in lower case, as the standard asks.</summary>
    public static string Sibling(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase) ? path
        : Path.ChangeExtension(path, extension.ToUpperInvariant()) is var upper && char.IsUpper(path[^1]) && File.Exists(upper) ? upper
        : Path.ChangeExtension(path, extension);

    public static Recording OpenPair(string path, ReadOptions options, long limit)
    {
        string metaPath = Sibling(path, Meta);
        if (!File.Exists(metaPath) && File.Exists(path))
        {
            throw new InvalidInputException($"{path} has no {Meta} file beside it. Restore that, or give --sample-type and --sample-rate.");
        }

        using (ByteSource size = ByteSource.Plain(metaPath))
        {
            RequireSmall(metaPath, size.Length);
        }

        using JsonDocument meta = JsonFile.Parse(metaPath);

        // The name of another dataset is that of a file in the same folder, never a path.
        string dataPath = meta.RootElement.Find("global")?.Text("core:dataset") is { } name
            ? Path.Join(Path.GetDirectoryName(path), Path.GetFileName(name))
            : Sibling(path, Data);
        using ByteSource data = ByteSource.Plain(dataPath);
        return Open(metaPath, meta.RootElement, new Dataset(dataPath, 0, data.Length), options, limit);
    }

    public static Recording OpenArchive(string path, ReadOptions options, long limit)
    {
        var members = TarIndex.Read(path);
        if (members.FindAll(member => member.Name.EndsWith(Meta, StringComparison.Ordinal)) is not [var meta]
            || members.FindAll(member => member.Name == Sibling(meta.Name, Data)) is not [var data])
        {
            throw new InvalidInputException($"{path} does not hold exactly one SigMF recording. Unpack it with tar and name one {Meta} file.");
        }

        RequireSmall(path, meta.Size);
        using ByteSource text = ByteSource.Plain(path, meta.Offset);
        using JsonDocument document = JsonFile.Parse(path, System.Text.Encoding.UTF8.GetString(text.Read((int)meta.Size)).TrimStart('\uFEFF'));
        return Open(path, document.RootElement, new Dataset(path, data.Offset, data.Offset + data.Size), options, limit);
    }

    private static void RequireSmall(string path, long size)
    {
        if (size > MaxMetaBytes)
        {
            throw new InvalidInputException($"{path} has {size} bytes of metadata, more than the limit of {MaxMetaBytes}. Remove some annotations.");
        }
    }

    private static Recording Open(string path, JsonElement root, Dataset dataset, ReadOptions options, long limit)
    {
        if (root.Find("global") is not { } global || global.Text("core:datatype") is not { } typeName)
        {
            throw new InvalidInputException($"{path} has no \"core:datatype\" under \"global\", so it is not SigMF metadata.");
        }

        if (int.TryParse(global.Text("core:version")?.Split('.')[0], out int major) && major > 1)
        {
            throw new InvalidInputException($"{path} is SigMF {major}, but this release reads SigMF 1.");
        }

        SampleType type = SampleType.Parse(typeName) ?? throw SampleType.Unknown(path, typeName);
        long channels = InputFile.Naming(path, () => global.Whole("core:num_channels")) ?? 1;
        if (channels is < 1 or > MaxChannels)
        {
            throw new InvalidInputException($"{path}: \"core:num_channels\" is {channels}, but it must be from 1 to {MaxChannels}.");
        }

        TimeAxis? time = InputFile.Naming(path, () => TimeOf(global, 2));
        List<SigMFSegment> segments = InputFile.Naming(path, () => SigMFSegment.List(root, global, dataset, (int)channels * type.Size, time?.SampleRate));
        SigMFSegment segment = segments[Acquisition.ChooseSegment(path, segments.Count, options)];
        time = TimeOf(global, segment.Pieces.Sum(piece => piece.Frames));
        time = segment.Delay == 0 ? time : time?.MovedTo(time.First + segment.Delay * time.Step);
        Recording recording = Trace.Assemble(path, RawSamples.Channels(dataset.Path, type, (int)channels, segment.Pieces, time), options, limit);
        if (global.Text("core:sha512") is { Length: 128 } hash && !hash.Equals(Hash(dataset), StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidInputException(
                $"{dataset.Path} does not match \"core:sha512\". It is cut short or was changed; if on purpose, remove that key.");
        }

        return segments.Count > 1 ? recording.InSegment(options.Segment, segments.Count) : recording;
    }

    // Our own keys keep the ends exact, unless someone has since changed the rate or the length.
    private static TimeAxis? TimeOf(JsonElement global, long count)
    {
        if (global.Number("core:sample_rate") is not { } rate)
        {
            return null;
        }

        var time = TimeAxis.FromRate(global.Number(SigMFWriter.FirstTime) ?? 0, rate, count) with { StatedBy = "the metadata" };
        return global.Number(SigMFWriter.LastTime) is { } last && Math.Abs(last - time.Last) <= 1e-15 * (Math.Abs(time.First) + Math.Abs(last))
            ? time with { Last = last }
            : time;
    }

    private static string Hash(Dataset dataset)
    {
        using ByteSource source = ByteSource.Plain(dataset.Path, dataset.Start);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA512);
        foreach (ArraySegment<byte> block in source.ReadBlocks(dataset.End - dataset.Start))
        {
            hash.AppendData(block);
        }

        return Convert.ToHexString(hash.GetHashAndReset());
    }
}
