using System.CommandLine;
using Nft.Cli.Terminal;

namespace Nft.Cli.Transforms;

/// <summary><c>forward --periodic</c>, and the flags that go with it.</summary>
internal sealed class PeriodicFlags
{
    private const int PlottedPointsPerSpine = 32;

    private static readonly string[] PulseOnly = ["--batch", "--part", "--guesses", "--box"];

    private readonly Option<bool> periodic = new("--periodic")
    {
        Description = "The periodic transform, into .json, .mat or .npz. The samples are one period without its end; --xi gives the discriminant.",
    };
    private readonly Option<string> phaseShift = new("--phase-shift")
    {
        Description = "With --periodic: θ in q(t + L) = q(t) exp(iθ). Default: 0.",
        HelpName = "RADIANS",
    };
    private readonly Option<string> spines = new("--spines")
    {
        Description = $"With --periodic: also give this many points on each spine. Default: 0, or {PlottedPointsPerSpine} with --plot.",
        HelpName = "N",
    };
    private readonly Option<bool> noPhases = new("--no-phases")
    {
        Description = "With --periodic: leave out the phases, which evolve and inverse need and which take most of the time.",
    };

    public PeriodicFlags(Command command)
    {
        command.Options.Add(periodic);
        command.Options.Add(phaseShift);
        command.Options.Add(spines);
        command.Options.Add(noPhases);
    }

    public static string Contents(PeriodicSpectrum spectrum)
    {
        string Count(MainPointKind kind, string name) => $"{spectrum.Kinds.Count(other => other == kind)} {name}";
        string breathers = spectrum.Kinds.Contains(MainPointKind.Breather) ? $", {Count(MainPointKind.Breather, "breather")}" : "";
        return FormattableString.Invariant(
            $"period {spectrum.Period:G7} with {Count(MainPointKind.Simple, "simple")}{breathers} and {Count(MainPointKind.Closed, "closed")} points");
    }

    /// <summary>Whether the periodic transform is asked for. Refuses the flags of the other transform.</summary>
    public bool IsChosen(ParseResult parsed)
    {
        bool isChosen = parsed.GetValue(periodic);
        string[] others = isChosen ? PulseOnly : [phaseShift.Name, spines.Name, noPhases.Name];
        return Array.Find(others, name => parsed.GetResult(name) is System.CommandLine.Parsing.OptionResult { Implicit: false }) is not { } stray
            ? isChosen
            : throw new InvalidInputException(isChosen ? $"{stray} does not go with --periodic. Leave it out." : $"{stray} goes with --periodic.");
    }

    public PeriodicOptions Read(ParseResult parsed, Nonlinearity nonlinearity, Grid? xi, bool isPlotted)
    {
        double count = Flag.Number(parsed, spines) ?? (isPlotted ? PlottedPointsPerSpine : 0);
        if (count is < 0 or > Limits.PointsPerSpine || !double.IsInteger(count))
        {
            throw new InvalidInputException($"--spines is '{parsed.GetValue(spines)}', but it must be a whole number from 0 to {Limits.PointsPerSpine}.");
        }

        Require.AtMost(xi?.Count ?? 0, Limits.Samples, "values of ξ");
        return new PeriodicOptions
        {
            Nonlinearity = nonlinearity,
            PhaseShift = Flag.Number(parsed, phaseShift) ?? 0,
            PointsPerSpine = (int)count,
            Phases = !parsed.GetValue(noPhases),
            DiscriminantAt = xi is null ? null : [.. xi.Select(value => (Complex)value)],
        };
    }
}
