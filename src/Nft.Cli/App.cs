using System.CommandLine;

namespace Nft.Cli;

/// <summary>The command tree, and the one place where failures become messages and exit codes.</summary>
internal static class App
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;

    private static readonly Subcommand[] Commands =
    [
        new("init", Links.InitCommand.Create),
        new("simulate", Links.SimulateCommand.Create),
        new("transmit", Captures.TransmitCommand.Create),
        new("process", Captures.ProcessCommand.Create),
        new("sweep", Sweeps.SweepCommand.Create),
        new("forward", Transforms.ForwardCommand.Create),
        new("inverse", Transforms.InverseCommand.Create),
        new("evolve", Transforms.EvolveCommand.Create),
        new("propagate", Links.PropagateCommand.Create),
        new("convert", Recordings.ConvertCommand.Create),
    ];

    /// <summary>Runs a command line. Commands write only to the writers of <see cref="ParseResult.InvocationConfiguration"/>.</summary>
    public static int Run(string[] arguments, TextWriter output, TextWriter error)
    {
        var root = new RootCommand("Nonlinear Fourier transforms and optical fiber links.");

        // Making a command compiles its code, so only the one that is named is made. Help and slips need them all.
        bool isNamed = Array.Exists(Commands, command => arguments is [var first, ..] && first == command.Name);
        foreach (Subcommand command in Commands)
        {
            if (!isNamed || command.Name == arguments[0])
            {
                root.Subcommands.Add(command.Create());
            }
        }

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
            var configuration = new InvocationConfiguration
            {
                Output = output,
                Error = error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return parsed.Invoke(configuration);
        }
        catch (Exception failure)
        {
            error.WriteLine($"error: {failure.Message}");
            return failure is InvalidInputException ? BadInput : Failed;
        }
    }

    private sealed record Subcommand(string Name, Func<Command> Create);
}
