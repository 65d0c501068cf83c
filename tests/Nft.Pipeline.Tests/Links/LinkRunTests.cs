using Nft.Modem;
using Nft.Pipeline.Links;
using static Nft.Pipeline.Tests.Links.LinkRuns;

namespace Nft.Pipeline.Tests.Links;

public class LinkRunTests
{
    private const string Noisy = "modem.scheme=ofdm modem.launchPowerDbm=-18 ", Bare = "fiber.spans=0 receiver.bandwidthGHz=1000 ";

    [Theory]
    [InlineData("frames=37")]
    [InlineData("frames=1000000 stopAtBitErrors=150")]
    [InlineData("frames=21 receiver.equalizer=true receiver.trainingFrames=10 receiver.linewidthKHz=100 amplifier.kind=raman")]
    [InlineData("frames=3000 fiber.spans=1 modem.carriers=8 receiver.osnrDb=8 receiver.linewidthKHz=4000 receiver.pilotSpacingFrames=16 stopAtBitErrors=200")]
    public void NothingDependsOnTheThreads(string settings)
    {
        static string Figures(LinkResult result) => (result with { Seconds = 0, StageSeconds = [] }).ToJson();
        Assert.Equal(Figures(Run(Noisy + settings)), Figures(Run(Noisy + settings, new() { Threads = 8 })));
    }

    [Fact]
    public void ARunStopsWithTheFrameThatReachesTheErrors()
    {
        LinkResult stopped = Run(Noisy + "frames=1000 stopAtBitErrors=50");
        Assert.False(stopped.Canceled);
        Assert.Equal(stopped.BitErrors, Run(Noisy + $"frames={stopped.Frames}").BitErrors);
        Assert.InRange(50, Run(Noisy + $"frames={stopped.Frames - 1}").BitErrors + 1, stopped.BitErrors);
        Assert.NotEqual(stopped.EvmDb, Run(Noisy + $"frames={stopped.Frames} seed=2").EvmDb);
    }

    [Fact]
    public void CancellationKeepsTheTallySoFar()
    {
        using var cancellation = new CancellationTokenSource();
        LinkResult partial = Run(Noisy + "frames=2000000000", new() { Progress = new CancelAfter(20, cancellation) }, cancellation.Token);
        Assert.True(partial is { Canceled: true, Frames: >= 20 });
        Assert.Equal(Run(Noisy + $"frames={partial.Frames}").BitErrors, partial.BitErrors);
        Assert.Contains("\"ber\": null", Run(Noisy, null, cancellation.Token).ToJson(), StringComparison.Ordinal);
    }

    [Fact]
    public void AUsersSchemeRunsAtTheConfiguredPower()
    {
        LinkResult result = Run(Bare + "modem.launchPowerDbm=-3", new() { Scheme = context => new Pulses(context, _ => Reception.Decoded) });
        Assert.Equal((16 * 8, 0), (result.Bits, result.BitErrors));
        Assert.Equal(-3, result.LaunchPowerDbm, 0.02);
        Assert.Equal(result.Snapshot!.SentSymbols.Length, result.Snapshot.ReceivedSymbols.Length);
    }

    [Fact]
    public void FramesThatCannotBeDecodedCountAsFailedAndInTheBer()
    {
        LinkResult result = Run(Bare + "frames=200", new() { Scheme = context => new Pulses(context, _ => throw new InvalidInputException("no spectrum")) });
        Assert.Equal((200, 0), (result.FailedFrames, result.EvmDb));
        Assert.Equal(0.5, result.Ber, 0.05);
    }

    [Fact]
    public void AFaultInASchemeEndsTheRunWithItsCause() =>
        Assert.Throws<FormatException>(() => Run(Bare, new() { Scheme = context => new Pulses(context, _ => throw new FormatException()) }));

    private sealed class CancelAfter(int frames, CancellationTokenSource source) : IProgress<LinkProgress>
    {
        public void Report(LinkProgress value) => source.CancelAfter(value.Frames >= frames ? 0 : -1);
    }

    /// <summary>Four rectangular QPSK pulses, whose energy grows with the context's but does not equal it.</summary>
    private sealed class Pulses(SchemeContext context, Func<Signal, Reception> verdict) : IScheme
    {
        private readonly double amplitude = 0.1 * Math.Pow(context.Energy, 0.4);
        private readonly int width = context.Frame.Count / 4;

        public IReadOnlyList<Constellation> Carriers { get; } = [.. Enumerable.Repeat(Constellation.Parse("qpsk"), 4)];

        public Signal Modulate(ReadOnlySpan<Complex> symbols) =>
            new(context.Frame, [.. symbols.ToArray().SelectMany(symbol => Enumerable.Repeat(amplitude * symbol, width))]);

        public Reception Demodulate(Signal frame, Span<Complex> symbols)
        {
            for (int k = 0; k < symbols.Length; k++)
            {
                symbols[k] = frame.Samples[k * width + width / 2] / amplitude;
            }

            return verdict(frame);
        }
    }
}
