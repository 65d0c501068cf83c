namespace Nft.Cli.Tests.Links;

/// <summary>With NFT_UPDATE=1 in the environment, these tests first rewrite the files that they check.</summary>
public class ConfigReferenceTests
{
    [Fact]
    public void TheSchemaFollowsFromTheRecords() => Check("configs/config.schema.json", _ => ConfigReference.Schema());

    [Fact]
    public void TheManualListsEveryKey() =>
        Check("docs/config.md", text => text[..(text.IndexOf("\n## Keys\n", StringComparison.Ordinal) + "\n## Keys\n".Length)] + ConfigReference.Tables());

    private static void Check(string file, Func<string, string> derive)
    {
        string path = Path.Combine(Tool.Repository, file), expected = derive(File.ReadAllText(path));
        if (Environment.GetEnvironmentVariable("NFT_UPDATE") == "1")
        {
            File.WriteAllText(path, expected);
        }

        Assert.True(expected == File.ReadAllText(path), $"{file} is out of date. Run this test with NFT_UPDATE=1 in the environment.");
    }
}
