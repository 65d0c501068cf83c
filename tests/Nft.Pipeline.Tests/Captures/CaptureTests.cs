using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Tests.Files;
using Nft.Pipeline.Tests.Links;

namespace Nft.Pipeline.Tests.Captures;

public sealed class CaptureTests : ScratchFiles
{
    private static readonly LinkConfig BackToBack = LinkRuns.Config("modem.scheme=ofdm fiber.spans=0 frames=40");

    [Fact]
    public void ACursorReadsAnyRangeInAnyOrder()
    {
        Complex[] samples = [.. Enumerable.Range(0, 50_000).Select(i => new Complex(i, -i))];
        using var cursor = new RecordingCursor(new Recording(TimeAxis.FromRate(0, 1, samples.Length), samples), 700, CancellationToken.None);
        var random = new Random(1);
        for (int trial = 0, start = 0; trial < 300; trial++)
        {
            var read = new Complex[random.Next(1, 2000)];
            start = (start + random.Next(-1000, 3000) + 48_000) % 48_000;
            cursor.Read(start, read);
            Assert.True(read.AsSpan().SequenceEqual(samples.AsSpan(start, read.Length)));
        }
    }

    [Fact]
    public async Task ATransmittedFileDecodesAsItIs()
    {
        WaveformFile.Write(PathOf("pattern.npz"), Capture.Transmit(BackToBack));
        LinkResult result = await Capture.ProcessAsync(PathOf("pattern.npz"), BackToBack);
        Assert.Equal((40, 0), (result.Frames, result.BitErrors));
        Assert.Equal(1, result.Capture!.UnitsPerRootWatt, 1e-3);
        Assert.Equal(0, result.Capture.DelayNs, 1e-5);
        Assert.Same(BackToBack, result.Config);
    }

    [Fact]
    public async Task OneNoisyPreambleCarriesALongPatternThroughClockDrift()
    {
        LinkConfig config = LinkRuns.Config("modem.scheme=ofdm modem.constellation=qpsk fiber.spans=0 frames=2033 capture.syncFrames=5");
        Signal pattern = Capture.Transmit(config);
        var random = new Random(2);
        Complex[] noisy = [.. pattern.Samples.Select(sample => sample + 0.025 * new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5))];
        var recording = new Recording(TimeAxis.FromStep(0, pattern.Grid.Step * (1 + 50e-6), noisy.Length), noisy);
        LinkResult result = await Capture.DecodeAsync(new CaptureOptions().ToSetup(config, "long", recording), PathOf("bits.txt"), default);
        Assert.Equal(50, result.Capture!.ClockOffsetPpm, 0.1);
        Assert.Equal(LinkRuns.LinearEvmDb(-10, 0.025 * 0.025 / 6 * pattern.Grid.Step, 1.07), result.EvmDb, 0.3);
        Assert.Equal(2033, File.ReadLines(PathOf("bits.txt")).Count());
    }

    [Fact]
    public async Task CancelingKeepsTheFramesCounted()
    {
        Signal pattern = Capture.Transmit(BackToBack);
        Complex[] tiled = [.. Enumerable.Repeat(pattern.Samples, 30).SelectMany(period => period)];
        using var stop = new CancellationTokenSource();
        var options = new CaptureOptions { Progress = new StopAt(0.4, stop) };
        var recording = new Recording(TimeAxis.FromStep(0, pattern.Grid.Step, tiled.Length), tiled);
        LinkResult result = await Capture.DecodeAsync(options.ToSetup(BackToBack, "tiled", recording), PathOf("bits.txt"), stop.Token);
        Assert.True(result.Canceled);
        Assert.InRange(result.Frames, 40, 1000);
        Assert.Equal(result.Frames, File.ReadLines(PathOf("bits.txt")).Count());
    }

    private sealed class StopAt(double share, CancellationTokenSource stop) : IProgress<double>
    {
        public void Report(double value)
        {
            if (value > share)
            {
                stop.Cancel();
            }
        }
    }
}
