using Spectre.Console;

namespace Nft.Cli.Terminal;

/// <summary>A progress bar with the time left, on standard error, and only if that is a terminal.</summary>
internal static class ProgressBar
{
    /// <summary>Runs work that reports the share done, from 0 to 1, and a short text. It may report from any thread.</summary>
    public static Task<T> RunAsync<T>(TextWriter error, string text, Func<Action<double, string>, Task<T>> work)
    {
        if (Console.IsErrorRedirected || error != Console.Error)
        {
            return work((_, _) => { });
        }

        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes });
        return console.Progress().AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn(), new TaskDescriptionColumn())
            .StartAsync(context =>
            {
                ProgressTask task = context.AddTask(Markup.Escape(text), maxValue: 1);
                return work((share, status) => (task.Value, task.Description) = (share, Markup.Escape(status)));
            });
    }
}
