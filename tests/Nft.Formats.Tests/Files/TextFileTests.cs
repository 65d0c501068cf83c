using System.Text;
using Nft.Pipeline.Files;

namespace Nft.Pipeline.Tests.Files;

public sealed class TextFileTests : ScratchFiles
{
    private const string Text = "Zeit (µs) – Messung für 5 €\n1,2\n";

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void DetectsTheEncoding(string name, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        Assert.Equal(Text, TextFile.ReadAllText(Save("a.txt", [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text)])));
    }

    [Fact]
    public void TakesANamedCodePage()
    {
        string path = Save("a.txt", [0xEC, 0xEA, 0xF1]);
        Assert.Equal("мкс", TextFile.ReadAllText(path, "cp1251"));
        AssertRefused(() => TextFile.ReadAllText(path, "klingon"), "--encoding");
    }

    [Fact]
    public void AMissingFileOrAFolderIsBadInput()
    {
        AssertRefused(() => TextFile.ReadAllText(PathOf("none.txt")), "none.txt", "does not exist");
        AssertRefused(() => TextFile.ReadAllText(PathOf("")), "folder");
        AssertRefused(() => TextFile.ReadAllText(""), "cannot be read");
    }
}
