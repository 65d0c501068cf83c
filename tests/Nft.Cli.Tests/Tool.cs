namespace Nft.Cli.Tests;

/// <summary>Runs the tool in this process, with a scratch folder that is removed afterwards.</summary>
internal sealed class Tool : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("nft-test-");

    /// <summary>The checkout, for its configs and data.</summary>
    public static string Repository { get; } = FindRepository();

    public static (int ExitCode, string Output, string Error) Run(params string[] arguments)
    {
        using StringWriter output = new(), error = new();

        // A thread of its own has no synchronization context, as the tool's main thread has none.
        int exitCode = Task.Factory.StartNew(
            () => App.Run(arguments, output, error), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).GetAwaiter().GetResult();
        return (exitCode, output.ToString(), error.ToString());
    }

    /// <summary>Runs a command that must succeed, and returns its standard output.</summary>
    public static string Succeed(params string[] arguments)
    {
        var (exitCode, output, error) = Run(arguments);
        Assert.True(exitCode == 0, $"Exit code {exitCode}: {error}");
        return output;
    }

    /// <summary>A path in the scratch folder.</summary>
    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public void Dispose() => folder.Delete(recursive: true);

    private static string FindRepository()
    {
        var current = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(current.FullName, "Nft.sln")))
        {
            current = current.Parent ?? throw new DirectoryNotFoundException("The tests must run inside a checkout.");
        }

        return current.FullName;
    }
}
