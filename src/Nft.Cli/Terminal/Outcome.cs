using System.CommandLine;
using Nft.Pipeline.Spectra;

namespace Nft.Cli.Terminal;

/// <summary><c>--json</c>, and how a command that computes one result tells of it.</summary>
internal sealed class Outcome
{
    private readonly Option<bool> json = new("--json") { Description = "Print the diagnostics as JSON on standard output." };

    public Outcome(Command command) => command.Options.Add(json);

    public bool WantsJson(ParseResult parsed) => parsed.GetValue(json);

    /// <summary>One line, or the JSON, on standard output; the warnings on standard error.</summary>
    public void Print(ParseResult parsed, string summary, Diagnostics diagnostics)
    {
        parsed.InvocationConfiguration.Output.WriteLine(WantsJson(parsed)
            ? DiagnosticsJson.Format(diagnostics)
            : FormattableString.Invariant(
                $"{summary}, estimated error {diagnostics.EstimatedError:0.0e0} ({diagnostics.Method}, {1e3 * diagnostics.Seconds:0.##} ms)"));
        foreach (Warning warning in diagnostics.Warnings)
        {
            parsed.InvocationConfiguration.Error.WriteLine($"warning: {warning.Message}");
        }
    }
}
