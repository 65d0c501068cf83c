using System.Text;

namespace Nft.Pipeline.Tests.Files;

/// <summary>The base of tests that make files: a folder that is removed afterwards.</summary>
public abstract class ScratchFiles : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("nft-files-");

    public void Dispose()
    {
        folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Asserts bad input, with a message that has all the given parts.</summary>
    protected static void AssertRefused(Func<object?> action, params string[] parts)
    {
        string message = Assert.Throws<InvalidInputException>(action).Message;
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
    }

    protected string PathOf(string name) => Path.Combine(folder.FullName, name);

    protected string Save(string name, string text) => Save(name, Encoding.UTF8.GetBytes(text));

    protected string Save(string name, byte[] bytes)
    {
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }
}
