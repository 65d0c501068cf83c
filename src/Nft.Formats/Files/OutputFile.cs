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

    private static string Resolve(string path)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } folder)
        {
            return full;
        }

        var entry = new FileInfo(Path.Combine(Resolve(folder), Path.GetFileName(full)));
        return entry.LinkTarget is null ? entry.FullName : Resolve(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
