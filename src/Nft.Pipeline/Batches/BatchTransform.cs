using Nft.Pipeline.Recordings;
using Nft.Pipeline.Recordings.Batches;
using Nft.Pipeline.Spectra;
using Nft.Pipeline.Streaming;

namespace Nft.Pipeline.Batches;

/// <summary>Streams the signals of a batch through the forward transform and into one file. They are numbered from 0, as its rows are.</summary>
/// <param name="batch">The signals.</param>
/// <param name="options">For each transform. The threads share the signals.</param>
/// <param name="units">The fiber's units; null if the signals are normalized already.</param>
internal sealed class BatchTransform(SignalBatch batch, ForwardOptions options, Normalization? units)
{
    /// <summary>The most warnings, and the most failures, that the file keeps in words.</summary>
    private const int MostMessages = 1000;

    private readonly WarningTally tally = new();
    private readonly List<string> warningLines = [], failureLines = [];

    public long Done { get; private set; }

    public long Failed { get; private set; }

    public long Warned { get; private set; }

    /// <summary>The largest estimated error of any spectrum.</summary>
    public double EstimatedError { get; private set; }

    public IEnumerable<string> Warnings => tally.Lines(Done, "signal");

    /// <summary>Writes the spectra, unless every signal fails.</summary>
    /// <param name="path">The .npz or .mat file.</param>
    /// <param name="progress">Is called after each signal, in their order, with what is wrong with it if it failed.</param>
    /// <exception cref="InvalidInputException">The file is damaged, or no signal could be transformed.</exception>
    public async Task WriteAsync(string path, Action<string?> progress)
    {
        int threads = options.Threads > 0 ? options.Threads : Environment.ProcessorCount;
        ForwardOptions each = options with { Xi = options.Xi ?? GridOfFft(), Threads = (int)Math.Max(1, threads / batch.Count) };
        PhysicalScales? scales = units is null ? null : new(units.TimeScaleSeconds, units.PowerScaleWatts);
        using var file = new SpectraFile(path, batch.Count, batch.Example.Polarizations, each, scales);
        using var pipeline = new StagedPipeline<Job>([new("transform", job => Transform(job, each))], threads);
        IReadOnlyList<string>? firstSteps = null;
        await pipeline.RunAsync(_ => batch.Signals.Select(load => new Job(load)), Deliver, options.Cancellation).ConfigureAwait(false);
        options.Cancellation.ThrowIfCancellationRequested();
        string source = batch.Example.Source!.File;
        if (Failed == Done)
        {
            throw new InvalidInputException($"{source}: none of its {Done} signals could be transformed, so nothing was written.");
        }

        file.Complete(
        [
            ("recording", source),
            ("reading", (batch.Example with { Source = batch.Example.Source with { Steps = firstSteps! } }).ReadingWithNotes!),
            ("warnings", string.Join('\n', warningLines)),
            ("failures", string.Join('\n', failureLines)),
        ]);

        ValueTask<bool> Deliver(Job job)
        {
            firstSteps ??= job.Spectrum is null ? null : job.Steps;
            file.Append(job.Spectrum);
            progress(Count(job));
            return ValueTask.FromResult(true);
        }
    }

    /// <summary>The values of ξ at the frequencies of the samples' FFT. They span the band, and are as close as the signals' length needs.</summary>
    private Grid GridOfFft()
    {
        TimeAxis time = batch.Example.Time;
        double spacing = Math.PI / (time.Count * time.Step / (units?.TimeScaleSeconds ?? 1));
        return Grid.FromStep(-(time.Count / 2) * spacing, spacing, (int)time.Count);
    }

    private void Transform(Job job, ForwardOptions each)
    {
        try
        {
            Recording recording = job.Load();
            Signal[] field = recording.ToField();
            job.Steps = recording.Source!.Steps;
            Require.SameLength(field.Length, "polarizations", batch.Example.Polarizations, "in the first signal");
            job.Spectrum = FieldTransforms.Forward(units is null ? field : Array.ConvertAll(field, units.ToNormalized), each);
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            job.Failure = failure.Message;
        }
    }

    private string? Count(Job job)
    {
        long number = Done++;
        if (job.Spectrum?.Diagnostics is not { } diagnostics)
        {
            Failed++;
            return Keep(failureLines, job.Failure!);
        }

        tally.Add(number, diagnostics);
        EstimatedError = Math.Max(EstimatedError, diagnostics.EstimatedError);
        Warned += diagnostics.Warnings.IsEmpty ? 0 : 1;
        foreach (Warning warning in diagnostics.Warnings)
        {
            Keep(warningLines, warning.Message);
        }

        return null;

        string Keep(List<string> lines, string message)
        {
            string line = $"signal {number}: {message}";
            if (lines.Count < MostMessages)
            {
                lines.Add(line);
            }

            return line;
        }
    }

    private sealed record Job(Func<Recording> Load)
    {
        public Spectrum? Spectrum { get; set; }

        /// <summary>How its samples were conditioned.</summary>
        public IReadOnlyList<string> Steps { get; set; } = [];

        public string? Failure { get; set; }
    }
}
