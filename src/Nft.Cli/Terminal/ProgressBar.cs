using Spectre.Console;

namespace Nft.Cli.Terminal;

/// <summary>Shows progress and the time left on standard error: as a bar on a terminal, and as a few plain lines in a pipe or a log.</summary>
internal static class ProgressBar
{
    /// <summary>Runs work that reports the share done, from 0 to 1, and a short text. It may report from any thread.</summary>
    public static async Task<T> RunAsync<T>(TextWriter error, string text, Func<Action<double, string>, Task<T>> work)
    {
        if (error != Console.Error)
        {
            return await work((_, _) => { }).ConfigureAwait(false);
        }

        if (Console.IsErrorRedirected)
        {
            using var lines = new ProgressLines(error, text, TimeProvider.System);
            return await work(lines.Report).ConfigureAwait(false);
        }

        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes });
        return await console.Progress().AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn(), new TaskDescriptionColumn())
            .StartAsync(context =>
            {
                ProgressTask task = context.AddTask(Markup.Escape(text), maxValue: 1);
                return work((share, status) => (task.Value, task.Description) = (share, Markup.Escape(status)));
            }).ConfigureAwait(false);
    }
}
