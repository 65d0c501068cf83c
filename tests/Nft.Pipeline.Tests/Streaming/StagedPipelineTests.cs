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
        List<int> seen = [];
        Stage<int[]>[] stages =
        [
            new("double", item => item[0] *= 2),
            new("wait", item => Thread.Sleep(item[0] % 7 == 0 ? 2 : 0)),
            new("list", item => seen.Add(item[0]), InOrder: true),
            new("add", item => item[0]++),
        ];
        int lead = 0;
        using var pipeline = new StagedPipeline<int[]>(stages, threads);
        Assert.True(await Run(pipeline, Count(100), item => Keep(item) && (lead = Math.Max(lead, read - finished.Count)) >= 0));
        Assert.Equal(Enumerable.Range(0, 100).Select(i => 2 * i), seen);
        Assert.Equal(Enumerable.Range(0, 100).Select(i => 2 * i + 1), finished);
        Assert.InRange(lead, 1, pipeline.Capacity);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AFaultInAStageEndsTheRunWithItsCause(bool inOrder)
    {
        int passed = 0;
        Stage<int[]>[] stages =
            [new("fail", item => _ = item[0] != 7 ? 0 : throw new FormatException($"item {item[0]}"), inOrder), new("count", _ => passed++, InOrder: true)];
        using var pipeline = new StagedPipeline<int[]>(stages, 3);
        Assert.Equal("item 7", (await Assert.ThrowsAsync<FormatException>(() => Run(pipeline, Count(int.MaxValue), Keep))).Message);
        Assert.Equal((7, 7), (finished.Count, passed));
    }

    [Fact]
    public async Task FaultsInTheSourceAndTheSinkEndTheRunToo()
    {
        using var badSource = new StagedPipeline<int[]>([new("idle", _ => { })], 2);
        await Assert.ThrowsAsync<IOException>(() => Run(badSource, Count(9).Select(item => item[0] < 8 ? item : throw new IOException()), Keep));
        Assert.Equal(8, finished.Count);
        using var badSink = new StagedPipeline<int[]>([new("idle", _ => { })], 2);
        await Assert.ThrowsAsync<FormatException>(() => Run(badSink, Count(9), _ => throw new FormatException()));
    }

    [Fact]
    public async Task CancellationStopsAnEndlessRunAndKeepsWhatWasFinished()
    {
        using var cancellation = new CancellationTokenSource();
        using var pipeline = new StagedPipeline<int[]>([new("cancel", item => cancellation.CancelAfter(item[0] >= 20 ? 0 : -1))], 2);
        Assert.False(await Run(pipeline, Count(int.MaxValue), Keep, cancellation.Token));
        Assert.Equal(Enumerable.Range(0, Math.Max(15, finished.Count)), finished);
    }

    private static Task<bool> Run(StagedPipeline<int[]> pipeline, IEnumerable<int[]> items, Func<int[], bool> sink, CancellationToken cancellation = default) =>
        pipeline.RunAsync(_ => items, item => ValueTask.FromResult(sink(item)), cancellation).WaitAsync(Patience, CancellationToken.None);

    private IEnumerable<int[]> Count(int count) => Enumerable.Range(0, count).Select(_ => new[] { read++ });

    private bool Keep(int[] item)
    {
        finished.Add(item[0]);
        return true;
    }
}
