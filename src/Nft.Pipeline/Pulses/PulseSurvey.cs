using Nft.Fourier;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Streaming;
using Nft.Vectors;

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
    private readonly Excerpt excerpt = new();
    private readonly double peak;

    /// <summary>Reads the recording once if its power is needed. <paramref name="name"/> stands in messages.</summary>
    public PulseSurvey(string name, Recording recording, PulseOptions options, CancellationToken cancellation)
    {
        (this.name, this.recording, this.options, this.cancellation, Scale) = (name, recording, options, cancellation, options.Scale);
        if (options.Period is null || options.MeanPower is not null)
        {
            (peak, double energy) = PulseCutter.Powers(recording, cancellation)
                .Aggregate((Peak: 0.0, Energy: 0.0), (all, power) => (Math.Max(all.Peak, power), all.Energy + power));
            ConfigRules.Refuse(peak == 0, $"{name} holds only zeros. Check that the right columns are read.");
            Scale = options.MeanPower is { } power ? Math.Sqrt(power * recording.Count / energy) : Scale;
        }
    }

    /// <summary>What multiplies the samples to give √W, or the normalized field.</summary>
    public double Scale { get; }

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
        using var pipeline = new StagedPipeline<Job>(Jobs(), [new("transform", Transform)], Deliver, options.Threads);
        return await pipeline.RunAsync(cancellation).ConfigureAwait(false);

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
        double step = recording.Time.Step / (options.Units?.TimeScaleSeconds ?? 1), gain = Scale / Math.Sqrt(options.Units?.PowerScaleWatts ?? 1);
        long number = 0;
        foreach (var (center, start, end) in cuts.Where(cut => cut.End - cut.Start >= 2))
        {
            ConfigRules.Refuse(
                end - start > MaxFrameSamples,
                $"{name}: frame {number} has {end - start} samples, more than {MaxFrameSamples}. Give a shorter --window.");
            Complex[] samples = Read(cursor, start, (int)(end - start));
            var pulse = new Signal(Grid.FromStep((start - center) * step, step, samples.Length), [.. samples.Select(sample => sample * gain)]);
            FirstPulse ??= pulse;
            yield return new Job(number++, recording.Time.First + center * recording.Time.Step, pulse);
        }

        ConfigRules.Refuse(number == 0, $"{name} holds no whole pulse. Check --period, or raise --threshold above the background.");
    }

    /// <summary>The samples, through a filter that is flat over the bandwidth and falls smoothly to zero a quarter beyond it.</summary>
    private Complex[] Read(RecordingCursor cursor, long start, int count)
    {
        if (options.Bandwidth * recording.Time.Step is not { } band)
        {
            var samples = new Complex[count];
            cursor.Read(start, samples);
            return samples;
        }

        ConfigRules.Refuse(
            band * count < 2,
            $"--bandwidth is {options.Bandwidth:G4}, which leaves nothing of a frame. Give it in Hz, or per unit of normalized time.");
        using var scratch = Scratch.Open();
        excerpt.Load(cursor, start + count / 2, count + Math.Min(64 / band, MaxFrameSamples / 2));
        ComplexBuffer spectrum = scratch.Buffer(excerpt.Length);
        excerpt.Transform(new Alignment { Position = 0, Step = 1 }, spectrum);
        for (int bin = 0; bin < spectrum.Length; bin++)
        {
            double beyond = 2 * Math.Abs(Fft.SignedBin(bin, spectrum.Length)) / (band * spectrum.Length) - 1;
            spectrum[bin] *= (1 + double.CosPi(Math.Clamp(4 * beyond, 0, 1))) / 2;
        }

        Fft.Backward(spectrum);
        return spectrum.Slice((int)(start - excerpt.Start), count).ToArray();
    }

    private sealed record Job(long Number, double Center, Signal Pulse)
    {
        public Spectrum? Spectrum { get; set; }
    }
}
