using System.CommandLine;

namespace Nft.Cli;

/// <summary>The command tree, and the one place where failures become messages and exit codes.</summary>
internal static class App
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;

    /// <summary>Runs a command line. Commands write only to the writers of <see cref="ParseResult.InvocationConfiguration"/>.</summary>
    public static async Task<int> RunAsync(string[] arguments, TextWriter output, TextWriter error)
    {
        var root = new RootCommand("Nonlinear Fourier transforms and optical fiber links.");
        root.Subcommands.Add(Links.InitCommand.Create());
        root.Subcommands.Add(Links.SimulateCommand.Create());
        root.Subcommands.Add(Captures.TransmitCommand.Create());
        root.Subcommands.Add(Captures.ProcessCommand.Create());
        root.Subcommands.Add(Sweeps.SweepCommand.Create());
        root.Subcommands.Add(Transforms.ForwardCommand.Create());
        root.Subcommands.Add(Transforms.InverseCommand.Create());
        root.Subcommands.Add(Transforms.EvolveCommand.Create());
        root.Subcommands.Add(Links.PropagateCommand.Create());
        root.Subcommands.Add(Recordings.ConvertCommand.Create());

        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            string command = parsed.CommandResult.Command == root ? "nft" : $"nft {parsed.CommandResult.Command.Name}";
            error.WriteLine($"error: {string.Join(' ', parsed.Errors.Select(problem => problem.Message).Distinct())} See '{command} --help'.");
            return BadInput;
        }

        try
        {
            // Commands that must survive Ctrl-C handle the signal themselves.
            var configuration = new InvocationConfiguration { Output = output, Error = error, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
            return await parsed.InvokeAsync(configuration).ConfigureAwait(false);
        }
        catch (Exception failure)
        {
            error.WriteLine($"error: {failure.Message}");
            return failure is InvalidInputException ? BadInput : Failed;
        }
    }
}
