namespace Nft.Cli.Tests.Recordings;

public sealed class ConvertTests : IDisposable
{
    private readonly Tool tool = new();

    public ConvertTests() => File.WriteAllText(Input, "a;b;c\n1,5;7;2\n-3;7;4,25\n");

    private string Input => tool.PathOf("in.csv");

    public void Dispose() => tool.Dispose();

    [Fact]
    public void FlagsReachTheReaderAndTimesSurviveEachFormat()
    {
        string previous = tool.PathOf("out/a.npy");
        string summary =
            Tool.Succeed("convert", Input, "-o", previous, "--columns", "a,3", "--sample-rate", "4e9", "--start-time", "-1e-9", "--decimal", "comma");
        Assert.Contains("2 complex samples", summary, StringComparison.Ordinal);
        foreach (string name in (string[])["a.mat", "a.sigmf-meta", "a.npz", "a.csv"])
        {
            Tool.Succeed("convert", previous, "-o", previous = tool.PathOf(name));
        }

        Assert.Equal(FormattableString.Invariant($"t,re,im\n-1E-09,1.5,2\n{-1e-9 + 1 / 4e9},-3,4.25\n"), File.ReadAllText(previous));
    }

    [Theory]
    [InlineData("--columns", "out.csv")]
    [InlineData("--sample-rate", "out.csv", "--columns", "a")]
    [InlineData("plain number", "out.csv", "--sample-rate", "fast")]
    [InlineData("above 0", "out.csv", "--sample-rate", "-1")]
    [InlineData("not a sample type", "out.csv", "--sample-type", "int12")]
    [InlineData("no segment", "out.csv", "--columns", "a", "--sample-rate", "1", "--segment", "2")]
    [InlineData(".sigmf-meta", "out.xyz")]
    [InlineData("also an input", "in.csv", "--columns", "a", "--sample-rate", "1")]
    public void BadInputWritesNothing(string message, string output, params string[] flags)
    {
        string before = File.ReadAllText(Input);
        var (exitCode, _, error) = Tool.Run(["convert", Input, "-o", tool.PathOf(output), .. flags]);
        Assert.Equal(2, exitCode);
        Assert.Contains(message, error, StringComparison.Ordinal);
        Assert.Equal(before, File.ReadAllText(Assert.Single(Directory.GetFiles(tool.PathOf("")))));
    }

    [Fact]
    public void OneHalfOfASigMFPairDoesNotOverwriteTheOther()
    {
        Tool.Succeed("convert", Input, "-o", tool.PathOf("a.sigmf-meta"), "--columns", "a", "--sample-rate", "1");
        Assert.Equal(2, Tool.Run("convert", tool.PathOf("a.sigmf-data"), "-o", tool.PathOf("a.sigmf-meta")).ExitCode);
    }
}
