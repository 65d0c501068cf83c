using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Recordings.Conditioning;
using Nft.Pipeline.Streaming;

namespace Nft.Pipeline.Pulses;

/// <summary>One frame of a pulse train, in normalized units with its center at t = 0.</summary>
/// <param name="Number">Its place, from 0.</param>
/// <param name="Center">The time of its center in the recording, in the recording's unit.</param>
/// <param name="Solitons">Its discrete spectrum.</param>
/// <param name="Diagnostics">Its transform's diagnostics.</param>
/// <param name="Energy">Its energy split.</param>
internal sealed record PulseFrame(long Number, double Center, DiscreteSpectrum Solitons, Diagnostics Diagnostics, EnergySplit Energy);

/// <summary>Streams the frames of a recording that carries no data through the forward transform.</summary>
internal sealed class PulseSurvey
{
    private const int MaxFrameSamples = 1 << 20;

    private readonly string name;
    private readonly Recording recording;
    private readonly PulseOptions options;
    private readonly CancellationToken cancellation;
    private readonly double peak;

    /// <summary>Reads the recording for its clipping, and for its peak if that is needed. <paramref name="name"/> stands in messages.</summary>
    public PulseSurvey(string name, Recording recording, PulseOptions options, CancellationToken cancellation)
    {
        (this.name, this.recording, this.options, this.cancellation) = (name, recording, options, cancellation);
        Clipping = ClippingMeter.Of(recording, cancellation);
        if (options.Period is null)
        {
            peak = PulseCutter.Powers(recording, cancellation).Max();
            ConfigRules.Refuse(peak == 0, $"{name} holds only zeros. Check that the right columns are read.");
        }
    }

    public Recording Recording => recording;

    public ClippingMeter Clipping { get; }

    /// <summary>The first frame in normalized units, once it has been cut.</summary>
    public Signal? FirstPulse { get; private set; }

    /// <summary>Hands the frames to <paramref name="sink"/> in order. Returns false if canceled.</summary>
    public async Task<bool> RunAsync(Action<PulseFrame> sink)
    {
        var forward = new ForwardOptions
        {
            Part = SpectrumPart.Discrete,
            Tolerance = options.Tolerance,
            Nonlinearity = options.Units?.Nonlinearity ?? Nonlinearity.Focusing,
            Threads = 1,
            Cancellation = cancellation,
        };
        using var pipeline = new StagedPipeline<Job>([new("transform", Transform)], options.Threads);
        return await pipeline.RunAsync(_ => Jobs(), job => ValueTask.FromResult(Deliver(job)), cancellation).ConfigureAwait(false);

        void Transform(Job job)
        {
            try
            {
                job.Spectrum = NonlinearFourier.Forward(job.Pulse, forward);
            }
            catch (InvalidInputException problem)
            {
                throw new InvalidInputException($"{name}, frame {job.Number}: {problem.Message} Check --scale and --config too.", problem);
            }
        }

        bool Deliver(Job job)
        {
            Diagnostics diagnostics = job.Spectrum!.Diagnostics!;
            sink(new PulseFrame(job.Number, job.Center, job.Spectrum.Discrete ?? new DiscreteSpectrum([], []), diagnostics, diagnostics.Energy!));
            return true;
        }
    }

    private IEnumerable<Job> Jobs()
    {
        IEnumerable<Cut> cuts = options.Period is { } period
            ? PulseCutter.ByPeriod(recording, period, options, cancellation)
            : PulseCutter.ByThreshold(recording, options.Threshold * peak, options, cancellation);
        using var cursor = new RecordingCursor(recording, 2 * MaxFrameSamples, cancellation);
        double step = recording.Time.Step / (options.Units?.TimeScaleSeconds ?? 1), gain = 1 / Math.Sqrt(options.Units?.PowerScaleWatts ?? 1);
        long number = 0;
        foreach (var (center, start, end) in cuts.Where(cut => cut.End - cut.Start >= 2))
        {
            ConfigRules.Refuse(
                end - start > MaxFrameSamples,
                $"{name}: frame {number} has {end - start} samples, more than {MaxFrameSamples}. Give a shorter --window.");
            var samples = new Complex[end - start];
            cursor.Read(start, samples);
            var pulse = new Signal(Grid.FromStep((start - center) * step, step, samples.Length), [.. samples.Select(sample => sample * gain)]);
            FirstPulse ??= pulse;
            yield return new Job(number++, recording.Time.First + center * recording.Time.Step, pulse);
        }

        ConfigRules.Refuse(number == 0, $"{name} holds no whole pulse. Check --period, or raise --threshold above the background.");
    }

    private sealed record Job(long Number, double Center, Signal Pulse)
    {
        public Spectrum? Spectrum { get; set; }
    }
}
