namespace Nft.Pipeline.Files;

/// <summary>Checks of an output path that are worth making before a long computation.</summary>
internal static class OutputFile
{
    /// <summary>Returns the extension in lower case, if it is one of those allowed for the kind of content.</summary>
    public static string RequireExtension(string path, string content, string[] allowed)
    {
        if (Directory.Exists(path))
        {
            throw new InvalidInputException($"{path} is a folder. Name a file to write.");
        }

        string extension = Path.GetExtension(path).ToLowerInvariant();
        return Array.IndexOf(allowed, extension) >= 0
            ? extension
            : throw new InvalidInputException($"{path}: the extension chooses the format of a {content}. Use one of {string.Join(", ", allowed)}.");
    }

    /// <summary>Refuses to write over a file that the command reads.</summary>
    public static void RequireDistinct(string output, string? input)
    {
        var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        if (File.Exists(input) && File.Exists(output) && string.Equals(Resolve(output), Resolve(input), comparison))
        {
            throw new InvalidInputException($"{output} is also an input, and writing it would destroy the original. Choose another output name.");
        }
    }

    /// <summary>The full path that a path leads to through symbolic links. It need not exist.</summary>
    public static string Resolve(string path) => Resolve(Path.GetFullPath(path), 0);

    private static string Resolve(string full, int links)
    {
        // Linux gives up after as many.
        const int MaxLinks = 40;
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }

        string folder = Resolve(parent, links), entry = Path.Join(folder, Path.GetFileName(full));
        return new FileInfo(entry).LinkTarget is not { } target ? entry
            : links < MaxLinks ? Resolve(Path.GetFullPath(target, folder), links + 1)
            : throw new InvalidInputException($"{full} is a symbolic link that leads back to itself.");
    }
}
