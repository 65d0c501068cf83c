using Nft.Cli.Terminal;

namespace Nft.Cli.Tests.Terminal;

public class ProgressLinesTests
{
    [Fact]
    public void EachPhaseHasItsOwnEstimateAndLinesGrowRare()
    {
        using var log = new StringWriter { NewLine = "|" };
        var clock = new Clock();
        using (var lines = new ProgressLines(log, "Starting", clock))
        {
            for (int second = 0; second < 20; second++)
            {
                if (second >= 2)
                {
                    lines.Report(second < 7 ? 0.1 * second : 0.002 * (second - 3), second < 7 ? "Checking" : "Running");
                }

                clock.Tick();
            }
        }

        Assert.Equal("Starting...|Checking: 50%, about 5 s left|Running: 2%, about 8 min left|", log.ToString());
    }

    /// <summary>Counts whole seconds, and is its own only timer.</summary>
    private sealed class Clock : TimeProvider, ITimer
    {
        private long now, due;
        private TimerCallback? callback;

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => now;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            this.callback = callback;
            Change(dueTime, period);
            return this;
        }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            due = now + (long)dueTime.TotalSeconds;
            return true;
        }

        public void Tick()
        {
            if (++now == due)
            {
                callback?.Invoke(null);
            }
        }

        public void Dispose() => callback = null;

        public ValueTask DisposeAsync() => default;
    }
}
