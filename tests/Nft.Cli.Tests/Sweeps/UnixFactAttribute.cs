namespace Nft.Cli.Tests.Sweeps;

/// <summary>A test that needs a POSIX shell or signals.</summary>
internal sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "This test needs a POSIX system." : null;
}
