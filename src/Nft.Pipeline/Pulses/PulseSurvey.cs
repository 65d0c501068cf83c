using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Recordings.Conditioning;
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

    /// <summary>Each polarization of the first frame in normalized units, once it has been cut.</summary>
    public Signal[]? FirstPulse { get; private set; }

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
                job.Spectrum = FieldTransforms.Forward(
                    job.Pulse, forward with { Surroundings = job.Surroundings[0], SecondSurroundings = job.Surroundings.ElementAtOrDefault(1) });
            }
            catch (InvalidInputException problem)
            {
                throw new InvalidInputException($"{name}, frame {job.Number}: {problem.Message} Check --scale and --config too.", problem);
            }
        }

        bool Deliver(Job job)
        {
            Diagnostics diagnostics = job.Spectrum!.Diagnostics!;
            if (EndsInNoise(job.Pulse))
            {
                diagnostics = diagnostics with { Warnings = diagnostics.Warnings.RemoveAll(warning => warning.Cause == WarningCause.Truncated) };
            }

            sink(new PulseFrame(job.Number, job.Center, job.Spectrum.Discrete!, diagnostics, diagnostics.Energy!));
            return true;
        }
    }

    private IEnumerable<Job> Jobs()
    {
        IEnumerable<Cut> cuts = options.Period is { } period
            ? PulseCutter.ByPeriod(recording, period, options, cancellation)
            : PulseCutter.ByThreshold(recording, options.Threshold * peak, options, cancellation);
        using RecordingCursor x = Open(recording.Modes[0]);
        using RecordingCursor? y = recording.Y is null ? null : Open(recording.Y);
        RecordingCursor[] cursors = y is null ? [x] : [x, y];
        double step = recording.Time.Step / (options.Units?.TimeScaleSeconds ?? 1), gain = 1 / Math.Sqrt(options.Units?.PowerScaleWatts ?? 1);
        long number = 0;
        foreach (var (center, start, end) in cuts.Where(cut => cut.End - cut.Start >= 2))
        {
            ConfigRules.Refuse(
                end - start > MaxFrameSamples,
                $"{name}: frame {number} has {end - start} samples, more than {MaxFrameSamples}. Give a shorter --window.");
            Complex[][] before = Read(start - Surroundings.Length, start), samples = Read(start, end), after = Read(end, end + Surroundings.Length);
            Signal[] pulse = FieldTransforms.Adopt(Grid.FromStep((start - center) * step, step, samples[0].Length), samples);
            Surroundings[] surroundings = [.. before.Zip(after, (earlier, later) => new Surroundings(earlier, later))];
            FirstPulse ??= pulse;
            yield return new Job(number++, recording.Time.First + center * recording.Time.Step, pulse, surroundings);
        }

        ConfigRules.Refuse(number == 0, $"{name} holds no whole pulse. Check --period, or raise --threshold above the background.");

        RecordingCursor Open(Recording mode) => new(mode, 2 * MaxFrameSamples, cancellation);

        Complex[][] Read(long from, long to) => Array.ConvertAll(cursors, cursor =>
        {
            var samples = new Complex[Math.Min(to, recording.Count) - Math.Max(0, from)];
            cursor.Read(Math.Max(0, from), samples);
            return Array.ConvertAll(samples, sample => sample * gain);
        });
    }

    /// <summary>Whether a frame's ends are faint and ragged. Then its window cuts only noise, and widening it would not help.</summary>
    private static bool EndsInNoise(Signal[] frame)
    {
        // Noise does not fall for so many samples in a row by chance, and an end with this share of the peak's modulus is part of the pulse.
        const int TailSamples = 10;
        const double Faint = 0.3;
        double[] moduli = [.. frame[0].Samples.Select((_, i) => Math.Sqrt(frame.Sum(mode => mode.Samples[i].Norm())))];
        int count = Math.Min(TailSamples, moduli.Length);
        bool IsNoise(double[] inward) => inward.Average() < Faint * moduli.Max() && inward.Zip(inward.Skip(1)).Any(pair => pair.Second < pair.First);
        return IsNoise(moduli[..count]) && IsNoise([.. Enumerable.Reverse(moduli[^count..])]);
    }

    private sealed record Job(long Number, double Center, Signal[] Pulse, Surroundings[] Surroundings)
    {
        public Spectrum? Spectrum { get; set; }
    }
}
