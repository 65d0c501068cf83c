using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Nft.Cli;
using Nft.Cli.Sweeps;
using Nft.Cli.Terminal;
using Nft.Native.Values;
using Nft.Vectors;

namespace Nft.Native.Operations;

/// <summary>The command-line tool inside another program, and what the library says of itself.</summary>
internal static class Tool
{
    public static Record About(Fields options)
    {
        options.RefuseOthers();
        return new() { { "version", typeof(Tool).Assembly.GetName().Version!.ToString(3) }, { "vectorBits", (double)Simd.Bits } };
    }

    /// <summary>The option <c>command</c> holds the words that start the host again, for the jobs of a sweep on Slurm.</summary>
    public static Record Run(Argument words, Fields options)
    {
        SlurmFlags.HostCommand = options["command"] is { } command ? ReadWords(command) : null;
        options.RefuseOthers();

        // The parser takes the tool's name from the command line and its version from the entry assembly. A library has neither.
        CommandLine(null) = ["nft"];
        Assembly.SetEntryAssembly(typeof(App).Assembly);

        PosixSignalRegistration[] signals = Interrupt.LeaveNoLitter();
        try
        {
            return new() { { "exitCode", (double)App.Run(ReadWords(words), Console.Out, Console.Error) } };
        }
        finally
        {
            Array.ForEach(signals, signal => signal.Dispose());
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.StaticField, Name = "s_commandLineArgs")]
    private static extern ref string[]? CommandLine([UnsafeAccessorType("System.Environment, System.Private.CoreLib")] object? environment);

    private static string[] ReadWords(Argument words) => [.. words.AsItems().Select(word => word.AsText())];
}
