using Nft.Native.Calls;
using Nft.Native.Values;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Hosting;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;

namespace Nft.Native.Operations;

/// <summary>Simulates a link or decodes a capture. The result is result.json, as fields and as text.</summary>
internal static class LinkOperations
{
    public static Record Simulate(Argument config, Call call)
    {
        LinkSetup setup = ReadSetup(config, call);
        call.Options.RefuseOthers();
        return Run(call, setup);
    }

    public static Record Process(Argument input, Call call)
    {
        bool isFile = input.Kind != ValueKind.Record;
        ReadOptions reading = isFile ? ReaderOptions.Read(call.Options) : new();
        string? path = isFile ? input.AsPath() : null;
        LinkSetup setup = ReadSetup(call.Options.Required("config"), call, [path, .. reading.OtherPaths]);
        call.Options.RefuseOthers();
        LinkPlan.Validate(setup.Config);
        return ReaderOptions.NamingOptions(() =>
        {
            Recording recording = path is null ? Recording.Of(WaveformRecord.Read(input)) : SampleFeed.Open(path, reading, setup.Config);
            LinkSetup capture = new CaptureOptions().ToSetup(setup.Config, path ?? "The waveform", recording);
            return Run(call, setup with { Capture = capture.Capture });
        });
    }

    private static LinkSetup ReadSetup(Argument config, Call call, params string?[] inputs)
    {
        Fields options = call.Options;
        string[] overrides = [.. (options["overrides"]?.AsItems() ?? []).Select(item => item.AsText())];
        string? savePath = options["save"]?.AsPath();
        SavedParts parts = (options["saveParts"]?.AsItems() ?? []).Aggregate(SavedParts.None, (all, part) => all | ReadPart(part));
        if (savePath is not null)
        {
            ArrayFile.CheckOutput(savePath, [.. inputs, ConfigRecord.PathOf(config)]);
        }
        else if (parts != SavedParts.None)
        {
            throw new InvalidInputException("Parts to save are named, but nothing is saved. Give the option save too.");
        }

        return new LinkSetup(ConfigRecord.Read(config, overrides))
        {
            Threads = call.ReadThreads(),
            Payload = PayloadBits.Repeating(options["bits"] is { } bits ? ReadBits(bits) : null),
            SavePath = savePath,
            SavedParts = parts,
        };
    }

    private static SavedParts ReadPart(Argument part) => part.AsChoice("waveforms", "spectra") == 0 ? SavedParts.Waveforms : SavedParts.Spectra;

    private static byte[] ReadBits(Argument bits) =>
        Array.ConvertAll(bits.AsReals().ToArray(), bit => bit is 0 or 1 ? (byte)bit : throw bits.Mismatch("a vector of 0 and 1 only"));

    private static Record Run(Call call, LinkSetup setup)
    {
        LinkResult? result = null;
        call.Await(async () => result = await Link.RunAsync(setup, null, call.Token).ConfigureAwait(false));
        Record record = ConfigRecord.FromJson(ResultFile.ToTree(result!));
        record.Add("json", result!.ToJson());
        return record;
    }
}
