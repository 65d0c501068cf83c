using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Nft.Modem;
using Nft.Pipeline.Hosting;
using Nft.Pipeline.Links;
using static Nft.Pipeline.Tests.Links.LinkRuns;

namespace Nft.Pipeline.Tests.Hosting;

public sealed class HostedLinkTests
{
    private const string Quick = "modem.scheme=ofdm fiber.spans=0 ", Endless = Quick + "frames=2000000000 ";

    [Fact]
    public async Task TheFramesReadAreThoseThatTheResultCounts()
    {
        const string Noisy = "modem.scheme=ofdm modem.launchPowerDbm=-18 frames=37";
        var (frames, result) = await HostedLink.RunAsync(Config(Noisy));
        Assert.Equal(Enumerable.Range(0, 37).Select(number => ((long)number, (long)number)), frames.Select(frame => (frame.Number, frame.Index)));
        Assert.Equal((Run(Noisy).BitErrors, Run(Noisy).EvmDb), (frames.Sum(frame => frame.BitErrors), result.EvmDb));
        Assert.Equal(result.Snapshot!.ReceivedSymbols, frames.SelectMany(frame => frame.Symbols));
        Assert.False(result.Canceled);
    }

    [Fact]
    public async Task APayloadComesBackBitForBit()
    {
        byte[] bits = new Random(1).GetItems<byte>([0, 1], 1000);
        var (frames, _) = await HostedLink.RunAsync(Config("frames=9 amplifier.noise=false"), link => link.UsePayload(bits));
        Assert.Equal(Enumerable.Range(0, 9 * 256).Select(i => bits[i % 1000]), frames.SelectMany(frame => frame.Bits));

        List<long> asked = [];
        (frames, _) = await HostedLink.RunAsync(Config(Quick + "frames=9 receiver.phaseTracking=true"), link => link.UsePayload((frame, target) =>
        {
            asked.Add(frame);
            target[(int)frame] = 1;
        }));
        Assert.Equal(asked, frames.Select(frame => (long)frame.Bits.IndexOf(1)));
        Assert.Equal(Enumerable.Range(0, 9).Select(frame => (long)frame), asked);
    }

    [Fact]
    public async Task PayloadsThatAreNotBitsOrDoNotFitAreRefused()
    {
        await Refused("value 7 at index 1", link => link.UsePayload([0, 7]));
        await Refused("no bits", link => link.UsePayload([]));
        await Refused("Set frames to 17", link => link.UsePayload(new byte[16 * 256 + 1]));
        await Refused("frame 3 has the value 2", link => link.UsePayload((frame, bits) => bits.Fill(frame == 3 ? (byte)2 : (byte)0)));
    }

    [Fact]
    public async Task StagesAreRefusedUnlessTheirNameAndPlaceAreClear()
    {
        await Refused("already has a stage", link => link.AddStage("decode", LinkStage.Map, _ => { }));
        await Refused("already has a stage", link => link.AddStage("mine", LinkStage.Map, _ => { }).AddStage("mine", LinkStage.Decode, _ => { }));
        await Refused("without a dot", link => link.AddStage("receiver.mine", LinkStage.Map, _ => { }));
        await Refused("which this link lacks", link => link.AddStage("mine", (LinkStage)99, _ => { }));
    }

    /// <summary>Half a turn at any point inverts every symbol, and a second one restores it.</summary>
    [Theory]
    [InlineData(LinkStage.Map, "split-step")]
    [InlineData(LinkStage.Encode, "spectral")]
    [InlineData(LinkStage.InverseNft, "split-step")]
    [InlineData(LinkStage.Launch, "spectral")]
    [InlineData(LinkStage.Channel, "split-step")]
    [InlineData(LinkStage.Normalize, "split-step")]
    [InlineData(LinkStage.ForwardNft, "split-step")]
    [InlineData(LinkStage.Decode, "split-step")]
    [InlineData(LinkStage.Recover, "split-step")]
    public async Task WhatAStageChangesGoesOn(LinkStage after, string model)
    {
        var config = Config($"frames=2 amplifier.noise=false fiber.spans=1 modem.carriers=8 modem.launchPowerDbm=-25 channel.model={model}");
        var (_, result) = await HostedLink.RunAsync(config, link => link.AddStage("invert", after, Invert));
        Assert.Equal(20 * Math.Log10(2), result.EvmDb, 0.1);

        void Invert(LinkFrame frame)
        {
            if (after is LinkStage.Encode or LinkStage.ForwardNft)
            {
                ContinuousSpectrum old = frame.Spectrum!.Continuous!;
                frame.Spectrum = new Spectrum(new ContinuousSpectrum(old.Xi, [.. old.B.Select(Complex.Negate)], old.A.AsSpan()), null);
                return;
            }

            foreach (ref Complex value in after is LinkStage.Map or LinkStage.Decode or LinkStage.Recover ? frame.Symbols : frame.Samples)
            {
                value = -value;
            }
        }
    }

    [Fact]
    public async Task StagesSeeTheUnitsThatTheyArePromisedAndEachHasATime()
    {
        ConcurrentDictionary<LinkStage, double> energies = [];
        List<long> order = [];
        var (_, result) = await HostedLink.RunAsync(Config(Quick + "frames=40 fiber.gammaPerWKm=0"), link =>
        {
            foreach (LinkStage after in (LinkStage[])[LinkStage.InverseNft, LinkStage.Launch, LinkStage.Channel, LinkStage.Normalize])
            {
                link.AddStage($"after{after}", after, frame =>
                    energies[after] = frame.Samples.ToArray().Sum(x => x.Magnitude * x.Magnitude) * frame.Times.Step);
            }

            link.AddStage("slow", LinkStage.Decode, frame => Thread.Sleep(frame.Index % 8 == 0 ? 5 : 0));
            link.AddStage("list", LinkStage.Decode, frame => order.Add(frame.Index), inOrder: true);
        });
        double joules = 1e-4 * 6e-9, unit = result.Normalization!.PowerScaleWatts * result.Normalization.TimeScaleSeconds;
        Assert.All([LinkStage.Launch, LinkStage.Channel], after => Assert.InRange(energies[after] / joules, 0.7, 1.3));
        Assert.All([LinkStage.InverseNft, LinkStage.Normalize], after => Assert.InRange(energies[after] * unit / joules, 0.7, 1.3));
        Assert.Equal(Enumerable.Range(0, 40).Select(index => (long)index), order);

        Dictionary<string, double> seconds = result.StageSeconds.ToDictionary();
        string[] parts = ["receiver.normalize", "receiver.forwardNft", "receiver.decode"];
        Assert.Equal(seconds["receiver"], parts.Sum(part => seconds[part]), 1e-9);
        Assert.All(["setup", "transmitter.encode", "transmitter.inverseNft", "channel", "tally", "slow", "list"], name => Assert.True(seconds[name] > 0));
    }

    [Fact]
    public async Task ASlowReaderSlowsTheSource()
    {
        long made = 0, lead = 0;
        using var hosted = new HostedLink(Config(Endless), link => link.UsePayload((frame, _) => Volatile.Write(ref made, frame)));
        await hosted.StartAsync();
        await foreach (DecodedFrame frame in hosted.Frames.Take(40))
        {
            await Task.Delay(5);
            lead = Math.Max(lead, Volatile.Read(ref made) - frame.Number);
        }

        Assert.InRange(lead, 1, 100);
    }

    [Fact]
    public async Task AFaultReachesTheReaderAfterTheFramesBeforeItAndIsLogged()
    {
        var log = new Log();
        using var hosted = new HostedLink(
            Config(Endless),
            link => link.AddStage("fail", LinkStage.Channel, frame => _ = frame.Index == 8 ? throw new FormatException("frame 8") : 0),
            services => services.AddLogging(logging => logging.AddProvider(log)));
        await hosted.StartAsync();
        int read = 0;
        var fault = await Assert.ThrowsAsync<FormatException>(async () => await hosted.Frames.CountAsync(_ => ++read > 0));
        Assert.Equal(("frame 8", 8), (fault.Message, read));
        await hosted.StopAsync();
        Assert.Contains(log.Entries, entry => entry.Level == LogLevel.Error && entry.Fault == fault);
    }

    [Theory]
    [InlineData("")]
    [InlineData("receiver.linewidthKHz=10")]
    public async Task StoppingTheHostFinishesEveryFrameBegunThoughNoOneReads(string settings)
    {
        long begun = 0;
        using var hosted = new HostedLink(Config(Endless + settings), link => link.UsePayload((frame, _) => begun = frame + 1));
        await hosted.StartAsync();
        await hosted.Frames.Take(3).CountAsync();
        await hosted.StopAsync();
        List<DecodedFrame> rest = await hosted.Frames.ToListAsync();
        Assert.Equal(Enumerable.Range(3, (int)begun - 3).Select(number => (long)number), rest.Select(frame => frame.Number));
        Assert.True(await hosted.Link.ReadResultAsync(hosted.Token) is { Canceled: true, BitErrors: 0 } result && result.Frames == begun);
    }

    [Fact]
    public async Task AHostsShutdownDoesNotWaitForAStageThatHangs()
    {
        using ManualResetEventSlim entered = new(), released = new();
        using var hosted = new HostedLink(Config(Endless), link => link.AddStage("hang", LinkStage.Decode, _ =>
        {
            entered.Set();
            released.Wait();
        }));
        await hosted.StartAsync();
        entered.Wait(hosted.Token);
        await ((IHostedService)hosted.Link).StopAsync(new CancellationToken(canceled: true)).WaitAsync(hosted.Token);
        released.Set();
        Assert.True((await hosted.Link.ReadResultAsync(hosted.Token)).Canceled);
    }

    [Fact]
    public async Task AnEndlessLinkLogsEachKindOfWarningOnceWhileItRuns()
    {
        var log = new Log();
        using var hosted = new HostedLink(
            Config(Endless + "fiber.spans=1 receiver.osnrDb=60"),
            link => link.AddStage("spoil", LinkStage.Decode, frame => frame.Symbols[0] = double.NaN),
            services => services.AddLogging(logging => logging.AddProvider(log)));
        await hosted.StartAsync();
        await hosted.Frames.Take(40).CountAsync();
        Assert.Collection(
            log.Entries.Where(entry => entry.Level == LogLevel.Warning),
            entry => Assert.Contains("receiver.osnrDb", entry.Text, StringComparison.Ordinal),
            entry => Assert.Contains("could not be decoded", entry.Text, StringComparison.Ordinal));
    }

    [Fact]
    public async Task AHostThatIsDisposedOrNeverStartedEndsItsReader()
    {
        foreach (bool starts in (bool[])[false, true])
        {
            var hosted = new HostedLink(Config(Endless));
            await (starts ? hosted.StartAsync() : Task.CompletedTask);
            Task<LinkResult> reading = hosted.Link.ReadResultAsync();
            hosted.Dispose();
            Assert.True((await reading.WaitAsync(TimeSpan.FromMinutes(1))).Canceled);
        }
    }

    [Fact]
    public async Task ItLogsItsWarningsAndPublishesItsCounts()
    {
        var log = new Log();
        using var hosted = new HostedLink(
            Config("modem.scheme=ofdm modem.launchPowerDbm=-18 receiver.equalizerTaps=3"),
            addServices: services => services.AddMetrics().AddLogging(logging => logging.AddProvider(log)));
        ConcurrentDictionary<string, double> totals = [];
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter is { Name: LinkStream.MeterName } meter && meter.Scope == hosted.Host.Services.GetRequiredService<IMeterFactory>())
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((instrument, value, tags, _) => Add(instrument, value, tags));
        listener.SetMeasurementEventCallback<int>((instrument, value, tags, _) => Add(instrument, value, tags));
        listener.Start();
        await hosted.StartAsync();
        await hosted.Frames.Take(1).CountAsync();
        Assert.True(SpinWait.SpinUntil(() => log.Entries.Any(entry => entry.Text.Contains("ended after 16 frames", StringComparison.Ordinal)), 60_000));
        listener.RecordObservableInstruments();

        LinkResult result = await hosted.Link.ReadResultAsync(hosted.Token);
        Assert.Equal((16, 4096, result.BitErrors), (totals["nft.link.frames"], totals["nft.link.bits"], totals["nft.link.bit_errors"]));
        Assert.Equal((15, 0), (totals["nft.link.queue_depth reader"], totals["nft.link.queue_depth forwardNft"]));
        Assert.Equal([Assert.Single(result.Warnings)], log.Entries.Where(entry => entry.Level == LogLevel.Warning).Select(entry => entry.Text));

        void Add(Instrument instrument, double value, ReadOnlySpan<KeyValuePair<string, object?>> tags) =>
            totals.AddOrUpdate(tags is [("link", 0)] ? instrument.Name : $"{instrument.Name} {tags[1].Value}", value, (_, sum) => sum + value);
    }

    [Fact]
    public void TheSchemeAndTheFiberMakeALinkOnTheirOwn()
    {
        var config = Config("amplifier.noise=false receiver.detection=matched modem.launchPowerDbm=-16");
        SchemeContext context = Link.Calibrate(config);
        IScheme scheme = Link.CreateScheme(config, context);
        Complex[] sent = new Random(1).GetItems(scheme.Carriers[0].Points.AsSpan(), 64), received = new Complex[64];
        Signal launched = context.Normalization.ToPhysical(scheme.Modulate(sent));
        Assert.Equal(-16, 10 * Math.Log10(launched.Samples.Average(x => x.Magnitude * x.Magnitude)) + 30, 1.0);

        Signal arrived = Link.Propagate(launched, config, options: new() { Tolerance = 1e-4 });
        Assert.Equal(Reception.Decoded, scheme.Demodulate(context.Normalization.ToNormalized(arrived), received));
        Assert.InRange(sent.Zip(received, (x, y) => (x - y).Magnitude).Max(), 0, 0.02);
        Assert.Throws<InvalidInputException>(() => Link.CreateScheme(Config("modem.frameNs=7"), context));
    }

    private static async Task Refused(string expected, Action<LinkBuilder> adjust) => Assert.Contains(
        expected, (await Assert.ThrowsAsync<InvalidInputException>(() => HostedLink.RunAsync(Config(Quick), adjust))).Message, StringComparison.Ordinal);

    private sealed class Log : ILoggerProvider, ILogger
    {
        public ConcurrentQueue<(LogLevel Level, string Text, Exception? Fault)> Entries { get; } = [];

        public ILogger CreateLogger(string categoryName) => this;

        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        void ILogger.Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Entries.Enqueue((logLevel, formatter(state, exception), exception));

        public void Dispose()
        {
        }
    }
}
