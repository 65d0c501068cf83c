using System.Text.Json;
using Nft.Pipeline.Files;
using Nft.Pipeline.Links;
using Nft.Pipeline.Pulses;
using Nft.Pipeline.Sweeps;
using Nft.Pipeline.Sweeps.Slurm;

namespace Nft.Cli.Reports;

/// <summary>A kind of run: the command that makes it, and the files and folders that it writes besides its report.</summary>
internal sealed record RunKind(string Command, string[] Files, string[] Folders)
{
    public const string BitsName = "bits.txt", PayloadName = "decoded.bin", PlotName = "plot.svg";

    public static RunKind Simulation { get; } = new("simulate", [ResultFile.Name], []) { OptionalFiles = [PayloadName] };

    public static RunKind Capture { get; } = new("process", [ResultFile.Name, BitsName], []) { OptionalFiles = [PayloadName] };

    public static RunKind Pulses { get; } = new("process", [ResultFile.Name, PulseTables.FramesName, PulseTables.EigenvaluesName], []);

    public static RunKind Sweep { get; } = new("sweep", [SweepResults.FileName, PlotName], [PointStore.FolderName]);

    /// <summary>Files that only some runs write, after their result. Those of an earlier run go with its result.</summary>
    public string[] OptionalFiles { get; private init; } = [];

    /// <summary>Whether it may replace an earlier run: one of the same command, or one of which it overwrites every file.</summary>
    public bool Replaces(RunKind earlier) => earlier.Command == Command || earlier.Files.All(Files.Contains);
}

/// <summary>The folder of a run's results. It can be written, holds no input under an output's name, and holds one run.</summary>
internal sealed class OutputFolder
{
    /// <summary>Files of the run that this one replaces, which this one does not write.</summary>
    private readonly string[] leftovers;

    private OutputFolder(string path, string[] leftovers) => (Path, this.leftovers) = (path, leftovers);

    public string Path { get; }

    /// <summary>Creates the folder if need be, and finds before the run whatever would keep its results from being stored.</summary>
    /// <param name="path">The folder.</param>
    /// <param name="kind">The run to come.</param>
    /// <param name="inputs">The files that it reads; nulls are ignored.</param>
    public static OutputFolder Open(string path, RunKind kind, params IReadOnlyList<string?> inputs)
    {
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
        {
            throw new InvalidInputException($"'{path}' is not a folder. Name a folder for the results; it is created if need be.");
        }

        try
        {
            RunKind? earlier = EarlierRun(path, kind);
            var folder = new OutputFolder(path, [.. earlier?.Files.Except(kind.Files).Concat(earlier.OptionalFiles) ?? []]);
            foreach (string name in (string[])[.. kind.Files, .. kind.OptionalFiles, .. folder.leftovers, HtmlPage.FileName])
            {
                RequireReplaceable(folder.PathOf(name), inputs);
            }

            Directory.CreateDirectory(path);
            foreach (string place in kind.Folders.Append(FigureFiles.FolderName).Select(folder.PathOf).Where(System.IO.Path.Exists).Prepend(path))
            {
                RequireWritable(place);
            }

            return folder;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"The folder {path} cannot be written: {failure.Message.TrimEnd('.')}. Choose another.", failure);
        }
    }

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>Writes result.json, and removes what belonged only to the result that it replaces.</summary>
    public void WriteResult(string json)
    {
        AtomicFile.WriteText(PathOf(ResultFile.Name), json + "\n");
        Array.ForEach(leftovers, name => File.Delete(PathOf(name)));
    }

    /// <summary>The run in the folder that this one replaces, if any. Throws if it holds only one that this may not replace.</summary>
    private static RunKind? EarlierRun(string path, RunKind kind)
    {
        bool isSweep = SweepResults.AreIn(path) || SlurmSubmission.IsIn(path);
        RunKind?[] found = [isSweep ? RunKind.Sweep : null, KindOfResult(System.IO.Path.Combine(path, ResultFile.Name))];
        RunKind? own = found.FirstOrDefault(run => run is not null && kind.Replaces(run));
        if (own is null && found.FirstOrDefault(run => run is not null) is { } other)
        {
            throw new InvalidInputException(
                $"{path} holds the results of 'nft {other.Command}', and those of 'nft {kind.Command}' would mix with them. Choose another folder, or empty it.");
        }

        return own;
    }

    private static RunKind? KindOfResult(string path)
    {
        try
        {
            using JsonDocument? result = File.Exists(path) ? JsonDocument.Parse(File.ReadAllBytes(path)) : null;
            return result?.RootElement.Text("format") switch
            {
                "nft-result" => result.RootElement.Find("capture") is null ? RunKind.Simulation : RunKind.Capture,
                "nft-pulses" => RunKind.Pulses,
                _ => null,
            };
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static void RequireReplaceable(string file, IReadOnlyList<string?> inputs)
    {
        if (Directory.Exists(file))
        {
            throw new IOException($"{file} is a folder, where a file must go");
        }

        foreach (string? input in inputs)
        {
            OutputFile.RequireDistinct(file, input);
        }
    }

    /// <summary>Only a trial tells, since permissions say nothing of a full disk or a read-only mount.</summary>
    private static void RequireWritable(string folder)
    {
        if (File.Exists(folder))
        {
            throw new IOException($"{folder} is a file, where a folder must go");
        }

        string trial = System.IO.Path.Combine(folder, $".{System.IO.Path.GetRandomFileName()}.tmp");
        try
        {
            using FileStream stream = File.Create(trial, bufferSize: 1, FileOptions.DeleteOnClose);
            stream.WriteByte(0);
        }
        catch (UnauthorizedAccessException failure)
        {
            throw new IOException($"there is no permission to create files in {folder}", failure);
        }
    }
}
