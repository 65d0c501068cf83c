using System.Diagnostics;
using Nft.Fourier;
using Nft.Modem;
using Nft.Modem.FrontEnd;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Streaming;
using Nft.Vectors;

namespace Nft.Pipeline.Captures;

/// <summary>Streams a synchronized recording through the resampler and the link's receiver, a few frames at a time.</summary>
internal sealed class CaptureDecoder
{
    private const int LeastBlockSamples = 8192;

    private readonly LinkPlan plan;
    private readonly Pattern pattern;
    private readonly StreamFilter? turnAround;
    private readonly Stack<Block> spare = [];
    private readonly int margin, length, blockFrames;

    /// <summary><paramref name="reversed"/> says that the fiber seems to run backward. A nonlinear scheme must already be built for that.</summary>
    public CaptureDecoder(LinkPlan plan, Pattern pattern, bool reversed)
    {
        (this.plan, this.pattern) = (plan, pattern);
        int samples = plan.Layout.Samples;
        turnAround = reversed && plan.IsLinearScheme
            ? new StreamFilter(plan.Layout.TimeStep, frequency => plan.Physics.Fiber.Dispersion(frequency, 2 * plan.Physics.LengthKm))
            : null;

        // The filters take a block as periodic, and the margins keep its seam away from the frames.
        margin = (int)Math.Min(128 / pattern.Band, 4096) + (plan.IsLinearScheme ? (reversed ? 2 : 1) * pattern.DispersionSamples() : 0);
        length = Fft.FastLength(Math.Max(LeastBlockSamples, samples + 6 * margin));
        blockFrames = (length - 2 * margin) / samples;
    }

    /// <summary>Hands every frame to <paramref name="tally"/>. Returns whether it came to the end, and the seconds spent in each stage.</summary>
    public async Task<(bool Finished, KeyValuePair<string, double>[] Seconds)> RunAsync(
        Recording recording, Schedule schedule, CaptureTally tally, int threads, Action<double> progress)
    {
        double step = recording.SampleRate / plan.Layout.SampleRate;
        using var cursor = new RecordingCursor(recording, (int)(2 * length * step) + 2048, plan.Cancellation);
        TimeSpan tallyTime = default;
        using var pipeline = new StagedPipeline<Block>(Blocks(cursor, schedule), [new("resampler", Resample), new("receiver", Receive)], Count, threads);
        bool finished = await pipeline.RunAsync(plan.Cancellation).ConfigureAwait(false);
        return (finished, [.. pipeline.StageSeconds, new("tally", tallyTime.TotalSeconds)]);

        bool Count(Block block)
        {
            long started = Stopwatch.GetTimestamp();
            int carriers = plan.Transmitter.Carriers.Count;
            for (int i = 0; i < block.Frames; i++)
            {
                tally.Add(block.Home, block.Run, block.PlaceOf(i), block.Symbols.AsSpan(i * carriers, carriers), block.Receptions[i], Frame(block.Filtered, i));
            }

            progress((double)block.Excerpt.Start / recording.Count);
            spare.Push(block);
            tallyTime += Stopwatch.GetElapsedTime(started);
            return !tally.HasEnoughErrors;
        }
    }

    private IEnumerable<Block> Blocks(RecordingCursor cursor, Schedule schedule)
    {
        foreach (Neighborhood home in schedule.Neighborhoods)
        {
            foreach (FrameRun run in (FrameRun[])[home.Before, home.After])
            {
                for (int done = 0; done < run.Frames; done += blockFrames)
                {
                    Block block = spare.TryPop(out Block? used)
                        ? used
                        : new Block(length, blockFrames, plan.Transmitter.Carriers.Count) { Home = home, Run = run };
                    (block.Home, block.Run, block.Frames) = (home, run, Math.Min(blockFrames, run.Frames - done));
                    block.FirstPlace = run.Direction > 0 ? done : run.Frames - 1 - done;
                    block.Excerpt.Load(cursor, run.Alignment.Locate(FirstSample(block) + length / 2.0), length * run.Alignment.Step);
                    yield return block;
                }
            }
        }
    }

    private double FirstSample(Block block) => pattern.StartOf(block.Run.Direction, block.FirstPlace) - margin;

    private Span<Complex> Frame(Complex[] stream, int index) => stream.AsSpan(margin + index * plan.Layout.Samples, plan.Layout.Samples);

    private void Resample(Block block)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer field = scratch.Buffer(length);
        block.Excerpt.Resample(block.Run.Alignment, FirstSample(block), 1, field);
        turnAround?.Apply(field);
        field.CopyTo(block.Filtered);
    }

    private void Receive(Block block)
    {
        int carriers = plan.Transmitter.Carriers.Count;
        plan.Receiver.Filter(block.Filtered);
        block.Filtered.CopyTo(block.Compensated, 0);
        plan.Receiver.Compensate(block.Compensated);
        for (int i = 0; i < block.Frames; i++)
        {
            block.Receptions[i] = plan.Receiver.Demodulate(Frame(block.Compensated, i), block.Symbols.AsSpan(i * carriers, carriers));
        }
    }

    /// <summary>Neighboring frames of one run, in the order of time. Blocks are reused.</summary>
    private sealed class Block(int length, int frames, int carriers)
    {
        public required Neighborhood Home { get; set; }

        public required FrameRun Run { get; set; }

        public int FirstPlace { get; set; }

        public int Frames { get; set; }

        public Excerpt Excerpt { get; } = new();

        public Complex[] Filtered { get; } = new Complex[length];

        public Complex[] Compensated { get; } = new Complex[length];

        public Complex[] Symbols { get; } = new Complex[frames * carriers];

        public Reception[] Receptions { get; } = new Reception[frames];

        public int PlaceOf(int index) => FirstPlace + Run.Direction * index;
    }
}
