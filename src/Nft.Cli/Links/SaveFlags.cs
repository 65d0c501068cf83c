using System.CommandLine;
using Nft.Pipeline.Hosting;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;

namespace Nft.Cli.Links;

/// <summary><c>--save</c> and <c>--save-parts</c>, which keep every frame of a run.</summary>
internal sealed class SaveFlags
{
    private readonly Option<string> file = new("--save")
    {
        HelpName = "FILE",
        Description = "Save every frame's symbols, as sent and as received, to a .npz or .mat file.",
    };

    private readonly Option<string[]> parts = new("--save-parts")
    {
        HelpName = "PARTS",
        Description = "Also save waveforms, spectra, or both: waveforms,spectra. With no value, both.",
        Arity = ArgumentArity.ZeroOrMore,
        AllowMultipleArgumentsPerToken = true,
    };

    public SaveFlags(Command command)
    {
        command.Options.Add(file);
        command.Options.Add(parts);
    }

    public bool AreGiven(ParseResult parsed) => parsed.GetResult(file) is not null || parsed.GetResult(parts) is not null;

    /// <summary>The setup, saving as the flags say. The file must not be one of the inputs.</summary>
    public LinkSetup Apply(ParseResult parsed, LinkSetup setup, params string?[] inputs)
    {
        if (parsed.GetValue(file) is not { } path)
        {
            return AreGiven(parsed) ? throw new InvalidInputException("--save-parts adds to a saved file, but none was named. Add --save FILE.") : setup;
        }

        ArrayFile.CheckOutput(path, inputs);
        return setup with { SavePath = path, SavedParts = ReadParts(parsed) };
    }

    private static SavedParts Parse(string name) => name.ToUpperInvariant() switch
    {
        "WAVEFORMS" => SavedParts.Waveforms,
        "SPECTRA" => SavedParts.Spectra,
        _ => throw new InvalidInputException($"--save-parts has '{name}', but the parts are waveforms and spectra. Give one, or both with a comma between."),
    };

    private SavedParts ReadParts(ParseResult parsed)
    {
        if (parsed.GetResult(parts) is null)
        {
            return SavedParts.None;
        }

        string[] names = [.. parsed.GetValue(parts)!.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))];
        return names.Length == 0 ? SavedParts.Waveforms | SavedParts.Spectra : names.Select(Parse).Aggregate((all, part) => all | part);
    }
}
