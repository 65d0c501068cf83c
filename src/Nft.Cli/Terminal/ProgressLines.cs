using static System.FormattableString;

namespace Nft.Cli.Terminal;

/// <summary>Progress as plain lines. Short work prints none, and each wait is twice the last, so that a day's log holds some fifteen.</summary>
internal sealed class ProgressLines : IDisposable
{
    private static readonly TimeSpan FirstWait = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new();
    private readonly TextWriter writer;
    private readonly TimeProvider clock;
    private readonly ITimer timer;
    private TimeSpan wait = FirstWait;
    private bool ended;
    private string text;

    /// <summary>The first and the latest report of the present phase, between which the pace is measured.</summary>
    private (long Time, double Share) first, latest;

    public ProgressLines(TextWriter writer, string text, TimeProvider clock)
    {
        (this.writer, this.text, this.clock) = (writer, text, clock);
        timer = clock.CreateTimer(_ => Print(), null, wait, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Such as "40 s", "12 min" or "3.5 h".</summary>
    public static string Duration(double seconds) =>
        seconds < 120 ? Invariant($"{Math.Max(seconds, 1):0} s")
        : seconds < 7200 ? Invariant($"{seconds / 60:0} min")
        : Invariant($"{seconds / 3600:0.#} h");

    /// <summary>A share that falls below half of the last starts a new phase. Less than that is threads overtaking each other.</summary>
    public void Report(double share, string status)
    {
        lock (gate)
        {
            bool isNewPhase = latest.Share == 0 || share < latest.Share / 2;
            (latest, text) = ((clock.GetTimestamp(), share), status);
            first = isNewPhase ? latest : first;
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            ended = true;
            timer.Dispose();
        }
    }

    private void Print()
    {
        lock (gate)
        {
            if (ended)
            {
                return;
            }

            double gained = latest.Share - first.Share;
            bool hasEstimate = gained > 0 && latest.Share < 1;
            double secondsLeft = clock.GetElapsedTime(first.Time, latest.Time).TotalSeconds * (1 - latest.Share) / gained;
            try
            {
                writer.WriteLine(hasEstimate ? Invariant($"{text}: {100 * latest.Share:0}%, about {Duration(secondsLeft)} left") : $"{text}...");
            }
            catch (IOException)
            {
                // A log that cannot be written must not end the work.
                return;
            }

            wait *= 2;
            timer.Change(wait, Timeout.InfiniteTimeSpan);
        }
    }
}
