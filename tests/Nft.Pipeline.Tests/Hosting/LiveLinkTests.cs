using System.Threading.Channels;
using Nft.Modem;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Hosting;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Tests.Files;
using static Nft.Pipeline.Tests.Links.LinkRuns;

namespace Nft.Pipeline.Tests.Hosting;

public sealed class LiveLinkTests : ScratchFiles
{
    private static readonly LinkConfig Small = Config("modem.scheme=ofdm fiber.spans=0 frames=45 receiver.detection=matched");

    private readonly Channel<ReadOnlyMemory<Complex>> channel = Channel.CreateUnbounded<ReadOnlyMemory<Complex>>();

    [Fact]
    public async Task NeitherThePiecesNorTheThreadsNorAFileChangeAnything()
    {
        Signal capture = Record(Capture.Transmit(Small), 3.3, noise: 0.012);
        WaveformFile.Write(PathOf("capture.npz"), capture);
        var (frames, result) = await HostedLink.RunAsync(Small, link => link.FromRecording(PathOf("capture.npz")));
        Assert.InRange(result.Ber, 1e-4, 1e-2);
        Assert.InRange(result.Frames, 3 * 45, 4 * 45);
        Assert.All(frames, frame => Assert.Equal((result.Capture!.FirstFrame + frame.Number) % 45, frame.Index));
        foreach (var (piece, threads) in ((int, int)[])[(1, 2), (1000, 1), (100_000, 3)])
        {
            var (live, _) = await HostedLink.RunAsync(Small, link => Feed(link, capture, piece).UseThreads(threads));
            Assert.Equal(frames.SelectMany(frame => frame.Bits), live.SelectMany(frame => frame.Bits));
            Assert.InRange(frames.SelectMany(frame => frame.Symbols).Zip(live.SelectMany(frame => frame.Symbols), (x, y) => (x - y).Magnitude).Max(), 0, 1e-9);
        }
    }

    [Fact]
    public async Task TwoPolarizationsComeInTurnInPiecesOfAnySize()
    {
        LinkConfig config = Small with { Modem = Small.Modem with { Polarizations = 2 } };
        DualSignal pattern = Capture.TransmitDual(config);
        var (x, y) = (Record(pattern.Y, 2.2, noise: 1e-3), Record(pattern.X, 2.2, noise: 0));
        Complex[] both = [.. x.Samples.Zip(y.Samples).SelectMany(pair => new[] { pair.First, pair.Second })];
        var (_, result) = await HostedLink.RunAsync(config, link => Feed(link, new Signal(Grid.FromStep(0, x.Grid.Step, both.Length), both), 777));
        Assert.True(result is { BitErrors: 0, Frames: > 90, Polarization.RotationDegrees: > 89.5 });
        Assert.Throws<InvalidInputException>(() => Capture.Transmit(config));
    }

    [Fact]
    public async Task FramesComeWhileTheChannelIsOpenAndStoppingBringsTheRest()
    {
        Signal capture = Record(Capture.Transmit(Small), 4, noise: 0);
        using var hosted = new HostedLink(Small, link => link.FromLiveSamples(channel.Reader, 1 / capture.Grid.Step));
        await hosted.StartAsync();
        channel.Writer.TryWrite(new Complex[300_000]);
        channel.Writer.TryWrite(capture.Samples.AsMemory());
        Assert.Equal(80, await hosted.Frames.Take(80).CountAsync(frame => frame.BitErrors == 0));
        await hosted.StopAsync();
        LinkResult result = await hosted.Link.ReadResultAsync(hosted.Token);
        Assert.True(result is { Canceled: true, BitErrors: 0, Frames: >= 178 and <= 180 }, result.ToJson());
    }

    [Fact]
    public async Task ALinkThatWaitsForSamplesStopsAtOnce()
    {
        using var hosted = new HostedLink(Small, link => link.FromLiveSamples(channel.Reader, 80e9));
        await hosted.StartAsync();
        channel.Writer.TryWrite(new Complex[10]);
        Assert.True(SpinWait.SpinUntil(() => channel.Reader.Count == 0, 60_000));
        await hosted.StopAsync();
        Assert.True(await hosted.Link.ReadResultAsync(hosted.Token) is { Canceled: true, Frames: 0 });
    }

    [Fact]
    public async Task BadSamplesAndAWritersFaultReachTheReader()
    {
        await Fails<InvalidInputException>("Live sample 2 is NaN", [0, 0, double.NaN], null);
        await Fails<InvalidInputException>("No preamble was found", new Complex[100_000], null);
        await Fails<IOException>("the digitizer", new Complex[10], new IOException("the digitizer"));

        static async Task Fails<T>(string expected, Complex[] samples, Exception? fault)
            where T : Exception
        {
            var broken = Channel.CreateUnbounded<ReadOnlyMemory<Complex>>();
            broken.Writer.TryWrite(samples);
            broken.Writer.Complete(fault);
            T thrown = await Assert.ThrowsAsync<T>(() => HostedLink.RunAsync(Small, link => link.FromLiveSamples(broken.Reader, 80e9)));
            Assert.Contains(expected, thrown.Message, StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task AFaultKeepsWhatWasSavedAndReleasesTheWriter()
    {
        Signal capture = Record(Capture.Transmit(Small), 4, noise: 0);
        var bounded = Channel.CreateBounded<ReadOnlyMemory<Complex>>(1);
        using var hosted = new HostedLink(Small, link => link.FromLiveSamples(bounded.Reader, 1 / capture.Grid.Step).SaveTo(PathOf("frames.npz")));
        await hosted.StartAsync();
        Task<LinkResult> reading = hosted.Link.ReadResultAsync(hosted.Token);
        await bounded.Writer.WriteAsync(capture.Samples.AsMemory());
        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () =>
        {
            while (true)
            {
                await bounded.Writer.WriteAsync(new Complex[] { double.NaN }, hosted.Link.Stopping).AsTask().WaitAsync(TimeSpan.FromMinutes(1));
            }
        });
        await Assert.ThrowsAsync<InvalidInputException>(() => reading);
        Assert.InRange(new FileInfo(PathOf("frames.npz")).Length, 80 * 64 * 32, 180 * 64 * 32);
    }

    [Fact]
    public async Task APatternIsFoundAfterALongTone()
    {
        Signal signal = Record(Capture.Transmit(Small), 1.2, noise: 1e-3);
        Complex[] tone = [.. Enumerable.Range(0, 600_000).Select(i => Complex.FromPolarCoordinates(5e-4, 0.01 * i))];
        WaveformFile.Write(PathOf("capture.npz"), new Signal(Grid.FromStep(0, signal.Grid.Step, tone.Length + signal.Grid.Count), [.. tone, .. signal.Samples]));
        Assert.InRange((await Capture.ProcessAsync(PathOf("capture.npz"), Small with { Capture = new() { MaxOffsetGHz = 0.2 } })).Frames, 45, 60);
    }

    [Fact]
    public async Task ACaptureThatStopsEarlyIsDescribedAlikeOnAnyThreads()
    {
        Signal capture = Record(Capture.Transmit(Small), 6, noise: 0.012);
        LinkConfig config = Small with { StopAtBitErrors = 40 };
        var (_, one) = await HostedLink.RunAsync(config, link => Feed(link, capture, 100_000).UseThreads(1));
        var (_, many) = await HostedLink.RunAsync(config, link => Feed(link, capture, 999).UseThreads(16));
        Assert.Equal((one.Frames, one.Capture), (many.Frames, many.Capture));
        Assert.InRange(one.Capture!.Preambles, 1, 4);
    }

    [Fact]
    public async Task CancelingAfterTheLastFrameStillGivesTheTally()
    {
        WaveformFile.Write(PathOf("pattern.npz"), Capture.Transmit(Small));
        using var stop = new CancellationTokenSource();
        bool isDecoding = false;
        LinkSetup setup = new CaptureOptions().ToSetup(Small, "pattern", WaveformFile.Open(PathOf("pattern.npz"), new())) with
        {
            Progress = _ => isDecoding = true,

            // Only the frames that are made again for the launch figures report a phase after decoding has begun.
            Status = (_, _) => (isDecoding ? stop : null)?.Cancel(),
        };
        Assert.Equal(45, (await Capture.DecodeAsync(setup, PathOf("bits.txt"), stop.Token)).Frames);
    }

    [Fact]
    public async Task ACallersSchemeAndPayloadWorkWithEverySource()
    {
        LinkConfig config = Config("fiber.spans=2 frames=45 amplifier.noise=false");
        byte[] bits = new Random(2).GetItems<byte>([0, 1], 45 * 32);
        var options = new CaptureOptions { Scheme = context => new Gaussians(context), Bits = bits };
        Signal arrived = Link.Propagate(Capture.Transmit(config, options), config, options: new() { Periodic = true, Tolerance = 1e-3 });
        Signal capture = Record(arrived, 1.5, noise: 1e-3);
        WaveformFile.Write(PathOf("capture.npz"), capture);
        Assert.True(await Capture.ProcessAsync(PathOf("capture.npz"), config, options) is { BitErrors: 0, Frames: > 45, EvmDb: < -20, Warnings: [] });

        foreach (Action<LinkBuilder> source in (Action<LinkBuilder>[])[_ => { }, link => Feed(link, capture, 777)])
        {
            var (frames, _) = await HostedLink.RunAsync(config, link => source(link.UseScheme(options.Scheme).UsePayload(bits)));
            Assert.InRange(frames.Count, 45, 90);
            Assert.All(frames, frame => Assert.Equal(bits.AsSpan((int)frame.Index * 32, 32), frame.Bits.AsSpan()));
        }
    }

    [Fact]
    public void TheWindowKeepsOnlyWhatIsNotReleased()
    {
        Complex[] samples = [.. Enumerable.Range(0, 200_000).Select(i => new Complex(i, -i))];
        var random = new Random(1);
        using var window = new SampleWindow(new("ramp", 1, _ => samples.Chunk(777).Select(piece => (ReadOnlyMemory<Complex>)piece)), default);
        for (int start = 0; start < 190_000; start += random.Next(3000))
        {
            var read = new Complex[random.Next(1, 9000)];
            Assert.Equal(start + read.Length, window.Available(start + read.Length));
            window.Read(start, read);
            Assert.True(read.AsSpan().SequenceEqual(samples.AsSpan(start, read.Length)));
            window.Release(start);
            Assert.InRange(window.Count - window.Start, 1, 30_000);
        }

        Assert.Equal(200_000, window.Available(long.MaxValue));
    }

    /// <summary>Some periods of a pattern from within its data on, with a frequency offset and uniform noise of a given width.</summary>
    private static Signal Record(Signal period, double periods, double noise)
    {
        var random = new Random(3);
        int length = period.Samples.Length, count = (int)(periods * length);
        return new Signal(Grid.FromStep(0, period.Grid.Step, count), [.. Enumerable.Range(0, count).Select(i =>
            period.Samples[(i + 2 * length / 3) % length] * Complex.FromPolarCoordinates(1, 0.01 * i)
            + noise * new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5))]);
    }

    private static LinkBuilder Feed(LinkBuilder link, Signal capture, int piece)
    {
        var pieces = Channel.CreateUnbounded<ReadOnlyMemory<Complex>>();
        for (int start = 0; start < capture.Samples.Length; start += piece)
        {
            pieces.Writer.TryWrite(capture.Samples.AsMemory().Slice(start, Math.Min(piece, capture.Samples.Length - start)));
        }

        pieces.Writer.Complete();
        return link.FromLiveSamples(pieces.Reader, 1 / capture.Grid.Step);
    }

    /// <summary>QPSK on sixteen Gaussian pulses, which leaves the dispersion to the link.</summary>
    private sealed class Gaussians(SchemeContext context) : IScheme, ISchemeTraits
    {
        private readonly double amplitude = Math.Sqrt(context.Energy / (context.Frame.Count * context.Frame.Step));
        private readonly int spacing = context.Frame.Count / 16;

        public IReadOnlyList<Constellation> Carriers { get; } = [.. Enumerable.Repeat(Constellation.Parse("qpsk"), 16)];

        public SchemeTraits Traits => new() { IsLinear = true };

        public Signal Modulate(ReadOnlySpan<Complex> symbols) => new(context.Frame, [.. symbols.ToArray().SelectMany(symbol =>
            Enumerable.Range(-spacing / 2, spacing).Select(i => amplitude * symbol * Math.Exp(-i * i / 18.0)))]);

        public Reception Demodulate(Signal frame, Span<Complex> symbols)
        {
            for (int k = 0; k < symbols.Length; k++)
            {
                symbols[k] = frame.Samples[k * spacing + spacing / 2] / amplitude;
            }

            return Reception.Decoded;
        }
    }
}
