using System.CommandLine;
using System.Text;
using Nft.Cli.Terminal;
using Nft.Pipeline.Files;

namespace Nft.Cli.Links;

/// <summary><c>nft init</c>: writes one of the example configs, which are built into the tool, and the schema that editors complete it from.</summary>
internal static class InitCommand
{
    private const string Prefix = "configs/", Extension = ".jsonc", Schema = "config.schema.json";

    private static IEnumerable<string> Names => typeof(InitCommand).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal) && name.EndsWith(Extension, StringComparison.Ordinal))
        .Select(name => name[Prefix.Length..^Extension.Length]).Order(StringComparer.Ordinal);

    public static Command Create()
    {
        var name = new Argument<string?>("NAME") { Description = "The example to write. Leave it out to list them.", Arity = ArgumentArity.ZeroOrOne };
        var output = new Option<string>("--output", "-o") { Description = "The file to write, or a folder for it. Default: NAME.jsonc.", HelpName = "CONFIG" };
        var force = new Option<bool>("--force") { Description = "Replace the file if it exists." };
        var command = new Command("init", "Write an example config to start from.") { name, output, force };
        command.SetAction(parsed =>
        {
            TextWriter writer = parsed.InvocationConfiguration.Output;
            if (parsed.GetValue(name) is { } wanted)
            {
                writer.WriteLine($"Wrote {Write(wanted, parsed.GetValue(output), parsed.GetValue(force))}");
            }
            else
            {
                TextTable.Write(writer, [["Name", "Config"], .. Names.Select(known => new[] { known, Title(known) })]);
            }
        });
        return command;
    }

    private static string Write(string wanted, string? output, bool force)
    {
        string name = Names.FirstOrDefault(known => known.Equals(Path.GetFileNameWithoutExtension(wanted), StringComparison.OrdinalIgnoreCase))
            ?? throw new InvalidInputException($"There is no example named '{wanted}'. Choose from {string.Join(", ", Names)}.");
        string path = string.IsNullOrEmpty(output) ? name + Extension
            : Directory.Exists(output) || Path.EndsInDirectorySeparator(output) ? Path.Combine(output, name + Extension)
            : output;
        if (File.Exists(path) && !force)
        {
            throw new InvalidInputException($"{path} already exists. Name another file with -o, or add --force to replace it.");
        }

        AtomicFile.WriteText(path, Read(name + Extension));
        string schema = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, Schema);
        if (!File.Exists(schema))
        {
            AtomicFile.WriteText(schema, Read(Schema));
        }

        return path;
    }

    /// <summary>The comment on an example's first line.</summary>
    private static string Title(string name) => Read(name + Extension).Split('\n')[0].TrimStart('/', ' ').TrimEnd();

    private static string Read(string file)
    {
        using var reader = new StreamReader(typeof(InitCommand).Assembly.GetManifestResourceStream(Prefix + file)!, Encoding.UTF8);
        return reader.ReadToEnd();
    }
}
