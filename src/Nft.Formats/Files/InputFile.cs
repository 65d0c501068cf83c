namespace Nft.Pipeline.Files;

/// <summary>Opens users' files, turning every way in which that fails into a message.</summary>
internal static class InputFile
{
    public static FileStream Open(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InvalidInputException($"{path} is a folder. Name a file to read.");
        }

        try
        {
            // Spreadsheets and instruments keep their files open for writing.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 4096);
        }
        catch (IOException failure) when (failure is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InvalidInputException($"{path} does not exist. Check the name and the folder.", failure);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException($"'{path}' cannot be read: {failure.Message}", failure);
        }
    }

    /// <summary>Runs a step whose messages may not know the file, and names it in them.</summary>
    public static T Naming<T>(string path, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InvalidInputException failure) when (!failure.Message.StartsWith(path, StringComparison.Ordinal))
        {
            throw new InvalidInputException($"{path}: {failure.Message}", failure);
        }
    }

    /// <summary>A piece of a user's file, cut short and made safe to print in a message.</summary>
    public static string Excerpt(ReadOnlySpan<char> text)
    {
        const int Longest = 40;
        char[] shown = text[..Math.Min(text.Length, Longest)].ToArray();
        for (int i = 0; i < shown.Length; i++)
        {
            shown[i] = shown[i] == '\t' ? ' ' : char.IsControl(shown[i]) ? '?' : shown[i];
        }

        return new string(shown) + (text.Length > Longest ? "..." : "");
    }
}
