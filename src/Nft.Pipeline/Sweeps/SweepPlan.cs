using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Files;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;
using static Nft.Pipeline.Configuration.ConfigRules;

namespace Nft.Pipeline.Sweeps;

/// <summary>A sweep's axes and its points. Each point is checked as it is made, which for the largest sweeps takes seconds.</summary>
internal sealed class SweepPlan
{
    public const int MaxPoints = 100_000;

    private readonly string source;
    private readonly JsonObject link;
    private readonly CaptureOptions decoding;

    /// <summary>What the payload adds to the hash of a point with a recording.</summary>
    private readonly string payloadStamp;

    private readonly ConcurrentDictionary<string, string> matrixStamps = [];
    private SweepPoint[]? points;

    private SweepPlan(JsonObject tree, string source, IEnumerable<string> overrides, ReadOptions reading)
    {
        this.source = source;
        string folder = Path.GetDirectoryName(Path.GetFullPath(source))!;
        JsonObject section = SweepSection.Prepare(tree, overrides);
        folder = SweepSection.ReadPath(section, SweepSection.Folder, folder) ?? folder;
        decoding = new CaptureOptions { Read = reading, BitsPath = SweepSection.ReadPath(section, SweepSection.Bits, folder) };
        Axes = SweepSection.Read(section, ConfigBinder.Bind<LinkConfig>(Only(tree, "seed"), "").Seed, folder);

        double count = Axes.Aggregate(1.0, (product, axis) => product * axis.Steps.Count);
        Refuse(count > MaxPoints, $"The sweep has {count:0} points, but the limit is {MaxPoints}. Use fewer values, or split it.");
        bool decodes = Axes.Any(axis => axis.Steps[0].Recording is not null);
        Refuse(
            !decodes && decoding != new CaptureOptions(),
            $"sweep.bits and flags such as --sample-rate apply to recordings, but the sweep has none. Add sweep.recordings.");
        Refuse(reading.QuadraturePath is not null, $"--q-file does not apply to a sweep. List each pair in sweep.recordings, as [\"i.trc\", \"q.trc\"].");
        Refuse(reading.YPath is not null, $"--y-file does not apply to a sweep. List the four files of each capture together in sweep.recordings.");
        reading.Validate();
        payloadStamp = decodes ? Convert.ToHexString(SHA256.HashData(decoding.ReadPayload() ?? [])) : "";
        if (decodes)
        {
            section[SweepSection.Folder] = folder;
        }

        (Text, link) = (ConfigTree.Format(tree), tree);
        link.Remove(SweepSection.Name);
        Count = (int)count;
    }

    public IReadOnlyList<SweepAxis> Axes { get; }

    /// <summary>All crossings of the axes, of which the last changes fastest.</summary>
    public IReadOnlyList<SweepPoint> Points => points ?? CheckPoints(1, _ => { }, CancellationToken.None);

    /// <summary>The number of <see cref="Points"/>, known without making them.</summary>
    public int Count { get; }

    /// <summary>A config, overrides included, that gives the same points from any folder.</summary>
    public string Text { get; }

    public IEnumerable<string> Columns => Axes.SelectMany(axis => axis.Columns);

    /// <summary>Reads a config and checks its axes.</summary>
    /// <param name="path">The config.</param>
    /// <param name="overrides">Settings of the form <c>key.path=value</c>.</param>
    /// <param name="reading">How to read the sweep's recordings, if it has any.</param>
    public static SweepPlan Load(string path, IEnumerable<string> overrides, ReadOptions? reading = null)
    {
        JsonObject tree = ConfigTree.Load(path);

        // The version comes first, since a newer one may have axes of a kind unknown here.
        LinkConfig.Bind(Only(tree, "version"), path);
        try
        {
            return new SweepPlan(tree, path, overrides, reading ?? new ReadOptions());
        }
        catch (InvalidInputException problem)
        {
            throw new InvalidInputException($"{path}: {problem.Message}", problem);
        }
    }

    /// <summary>Makes all <see cref="Points"/>, or throws for the first that is not valid.</summary>
    /// <param name="cores">The most cores to use.</param>
    /// <param name="progress">Told the share done, from 0 to 1, from any thread.</param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    public IReadOnlyList<SweepPoint> CheckPoints(int cores, Action<double> progress, CancellationToken cancellation)
    {
        var made = new SweepPoint[Count];
        int done = 0;
        var options = new ParallelOptions { MaxDegreeOfParallelism = cores, CancellationToken = cancellation };
        ParallelLoopResult loop = Parallel.For(0, Count, options, (index, state) =>
        {
            try
            {
                made[index] = CreatePoint(index);
                progress((double)Interlocked.Increment(ref done) / Count);
            }
            catch (InvalidInputException)
            {
                state.Break();
            }
        });
        if (loop.LowestBreakIteration is { } firstInvalid)
        {
            // Made once more, it throws the same error on any number of cores.
            CreatePoint((int)firstInvalid);
        }

        return points = made;
    }

    /// <summary>Makes and checks one of <see cref="Points"/>.</summary>
    public SweepPoint CreatePoint(int index)
    {
        var steps = new int[Axes.Count];
        for (int i = steps.Length - 1; i >= 0; i--)
        {
            (index, steps[i]) = Math.DivRem(index, Axes[i].Steps.Count);
        }

        try
        {
            return CreatePoint(steps);
        }
        catch (InvalidInputException problem)
        {
            throw new InvalidInputException($"{source}: {problem.Message}", problem);
        }
    }

    /// <summary>A point's value in each of <see cref="Columns"/>.</summary>
    public IEnumerable<AxisCell> Cells(SweepPoint point) => Axes.SelectMany((axis, i) => axis.Steps[point.Steps[i]].Cells);

    /// <summary>A point in words, such as <c>variant = OFDM, fiber.spans = 6</c>.</summary>
    public string Describe(int[] steps) => string.Join(", ", Axes.Select((axis, i) => axis.Describe(steps[i])));

    private static string Stamp(string path)
    {
        using Stream file = InputFile.Open(path);
        return Convert.ToHexString(SHA256.HashData(file));
    }

    private static JsonObject Only(JsonObject tree, string key) => tree.TryGetPropertyValue(key, out JsonNode? value)
        ? new() { [key] = value?.DeepClone() }
        : [];

    private SweepPoint CreatePoint(int[] steps)
    {
        AxisStep[] chosen = [.. Axes.Select((axis, i) => axis.Steps[steps[i]])];
        var tree = (JsonObject)link.DeepClone();

        // Shorter paths go first, so that one axis may set a list and another an item of it.
        foreach (var (path, value) in chosen.SelectMany(step => step.Settings).OrderBy(setting => setting.Path.Length))
        {
            ConfigTree.Set(tree, path, value);
        }

        string place = $"At {Describe(steps)}";
        LinkConfig config = LinkConfig.Bind(tree, place);
        try
        {
            LinkPlan.Validate(config);
        }
        catch (InvalidInputException problem)
        {
            throw new InvalidInputException($"{place}: {problem.Message}", problem);
        }

        SweepRecording? recording = chosen.Select(step => step.Recording).FirstOrDefault(found => found is not null);
        CaptureOptions? options = recording is null
            ? null
            : decoding with { Read = recording.Complete(decoding.Read) };

        // A matrix is known by its contents, so that its points survive a move and not an edit.
        LinkConfig hashed = config.Fec.Alist is { } matrix ? config with { Fec = config.Fec with { Alist = matrixStamps.GetOrAdd(matrix, Stamp) } } : config;
        string id = PointId.Current.Of(PointId.Tree(hashed, decoding.Read), recording?.Fingerprint + payloadStamp);
        return new SweepPoint(id, steps, config, recording?.Files[0], options);
    }
}
