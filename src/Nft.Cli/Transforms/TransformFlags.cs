using System.CommandLine;
using Nft.Cli.Terminal;

namespace Nft.Cli.Transforms;

/// <summary>The flags that <c>forward</c> and <c>inverse</c> share.</summary>
internal sealed class TransformFlags
{
    private const int MaxRepeats = 1_000_000;

    private readonly Option<string> method = new("--method") { HelpName = "auto|spps|fast", Description = "The algorithm. Default: auto." };
    private readonly Option<string> tolerance = new("--tolerance")
    {
        HelpName = "E",
        Description = "The largest absolute error, in normalized units. Default: 1e-9.",
    };
    private readonly Option<string> repeat = new("--repeat")
    {
        HelpName = "N",
        Description = "Redo the whole transform N times and report the best time.",
    };
    private readonly ThreadsFlag threads;

    public TransformFlags(Command command)
    {
        command.Options.Add(method);
        command.Options.Add(tolerance);
        command.Options.Add(repeat);
        threads = new ThreadsFlag(command);
    }

    /// <summary>Runs a file's transform as often as asked. Returns the fastest run; an error names the file.</summary>
    public T Run<T>(ParseResult parsed, string path, Func<T> transform, Func<T, Diagnostics> diagnostics)
    {
        int repeats = Repeats(parsed);
        try
        {
            T best = transform();
            for (int run = 1; run < repeats; run++)
            {
                T result = transform();
                best = diagnostics(result).Seconds < diagnostics(best).Seconds ? result : best;
            }

            return best;
        }
        catch (InvalidInputException failure)
        {
            throw new InvalidInputException($"{path}: {failure.Message}", failure);
        }
    }

    public T Apply<T>(ParseResult parsed, T options)
        where T : TransformOptions
    {
        double wanted = Flag.Number(parsed, tolerance) ?? options.Tolerance;
        Require.Positive(wanted, "--tolerance");
        return options with { Method = (TransformMethod)Flag.Choice(parsed, method), Tolerance = wanted, Threads = threads.Read(parsed) };
    }

    private int Repeats(ParseResult parsed)
    {
        double count = Flag.Number(parsed, repeat) ?? 1;
        return count is >= 1 and <= MaxRepeats && double.IsInteger(count)
            ? (int)count
            : throw new InvalidInputException($"--repeat is '{parsed.GetValue(repeat)}', but it must be a whole number from 1 to {MaxRepeats}.");
    }
}
