using Nft.Pipeline.Streaming;

namespace Nft.Pipeline.Tests.Streaming;

public class StagedPipelineTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly List<int> finished = [];
    private int read;

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public async Task ItemsPassEveryStageAndArriveInOrderWithFewUnderWay(int threads)
    {
        Stage<int[]>[] stages =
            [new("double", item => item[0] *= 2), new("wait", item => Thread.Sleep(item[0] % 7 == 0 ? 2 : 0)), new("add", item => item[0]++)];
        int lead = 0;
        using var pipeline = new StagedPipeline<int[]>(Count(100), stages, item => Keep(item) && (lead = Math.Max(lead, read - finished.Count)) >= 0, threads);
        Assert.True(await pipeline.RunAsync(default).WaitAsync(Patience));
        Assert.Equal(Enumerable.Range(0, 100).Select(i => 2 * i + 1), finished);
        Assert.InRange(lead, 1, pipeline.Capacity);
        Assert.Equal(["double", "wait", "add"], pipeline.StageSeconds.Select(stage => stage.Key));
    }

    [Fact]
    public async Task AFaultInAStageEndsTheRunWithItsCause()
    {
        Stage<int[]>[] stages = [new("fail", item => _ = item[0] < 7 ? 0 : throw new FormatException($"item {item[0]}")), new("idle", _ => { })];
        using var pipeline = new StagedPipeline<int[]>(Count(int.MaxValue), stages, Keep, 3);
        Assert.Equal("item 7", (await Assert.ThrowsAsync<FormatException>(() => pipeline.RunAsync(default).WaitAsync(Patience))).Message);
        Assert.Equal(7, finished.Count);
    }

    [Fact]
    public async Task FaultsInTheSourceAndTheSinkEndTheRunToo()
    {
        using var badSource = new StagedPipeline<int[]>(
            Count(9).Select(item => item[0] < 8 ? item : throw new IOException()), [new("idle", _ => { })], Keep, 2);
        await Assert.ThrowsAsync<IOException>(() => badSource.RunAsync(default).WaitAsync(Patience));
        using var badSink = new StagedPipeline<int[]>(Count(9), [new("idle", _ => { })], _ => throw new FormatException(), 2);
        await Assert.ThrowsAsync<FormatException>(() => badSink.RunAsync(default).WaitAsync(Patience));
    }

    [Fact]
    public async Task CancellationStopsAnEndlessRunAndKeepsWhatWasFinished()
    {
        using var cancellation = new CancellationTokenSource();
        using var pipeline = new StagedPipeline<int[]>(Count(int.MaxValue), [new("cancel", item => cancellation.CancelAfter(item[0] >= 20 ? 0 : -1))], Keep, 2);
        Assert.False(await pipeline.RunAsync(cancellation.Token).WaitAsync(Patience));
        Assert.Equal(Enumerable.Range(0, Math.Max(15, finished.Count)), finished);
    }

    private IEnumerable<int[]> Count(int count) => Enumerable.Range(0, count).Select(_ => new[] { read++ });

    private bool Keep(int[] item)
    {
        finished.Add(item[0]);
        return true;
    }
}
