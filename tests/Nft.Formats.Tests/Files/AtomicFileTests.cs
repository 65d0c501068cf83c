using Nft.Pipeline.Files;

namespace Nft.Pipeline.Tests.Files;

public sealed class AtomicFileTests : ScratchFiles
{
    [Fact]
    public void LinksAndPermissionsSurvive()
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        const UnixFileMode Shared = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupWrite;
        Directory.CreateDirectory(PathOf("store/inner"));
        File.SetUnixFileMode(Save("store/real.txt", "old"), Shared);
        Directory.CreateSymbolicLink(PathOf("folder"), "store/inner");
        File.CreateSymbolicLink(PathOf("store/inner/link.txt"), "../real.txt");
        File.CreateSymbolicLink(PathOf("dangling.txt"), "store/new.txt");
        File.CreateSymbolicLink(PathOf("loop.txt"), "loop.txt");

        AtomicFile.WriteText(PathOf("folder/link.txt"), "new");
        AtomicFile.WriteText(PathOf("dangling.txt"), "made");

        Assert.Equal(("new", "made"), (File.ReadAllText(PathOf("store/real.txt")), File.ReadAllText(PathOf("store/new.txt"))));
        Assert.Equal("../real.txt", new FileInfo(PathOf("folder/link.txt")).LinkTarget);
        Assert.Equal(Shared, File.GetUnixFileMode(PathOf("store/real.txt")));
        Assert.Throws<InvalidInputException>(() => AtomicFile.WriteText(PathOf("loop.txt"), ""));
    }
}
