using System.Text.Json.Nodes;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Sweeps;

namespace Nft.Pipeline.Tests.Sweeps;

public class PointIdTests
{
    private const string Solitons = """{ "modem": { "scheme": "joint", "solitons": { "eigenvalues": [{ "im": 0.5 }, { "re": -0.25, "im": 0.4, "logAmplitude": 2e-7 }] } } }""";

    /// <summary>The ids are those that the first release gave.</summary>
    [Theory]
    [InlineData("{}", "e3b0c44298fc1c149afbf4c8")]
    [InlineData("""{ "seed": 9007199254740993, "stopAtBitErrors": 5, "fiber": { "lossProfileDbPerKm": [0.25, 0.2] }, "amplifier": { "noise": false } }""", "76038c865d3fa5216af2a260")]
    [InlineData(Solitons, "e160114b08d43e4221d72976")]
    public void IdsNeverChange(string config, string id) => Assert.Equal(id, PointId.Current.Of(Tree(config), ""));

    [Theory]
    [InlineData("{}")]
    [InlineData(Solitons)]
    public void ANewKeyCountsOnlyAwayFromItsDefault(string config)
    {
        string before = PointId.Current.Of(Tree(config), "");
        var later = new PointId(WithNewKeys("{}"), WithNewKeys("""{ "modem": { "solitons": { "eigenvalues": [{}] } } }"""));
        Assert.Equal(before, later.Of(WithNewKeys(config), ""));

        List<string> ids = [before];
        for (int section = 0; section < Sections(Tree(config)).Count; section++)
        {
            JsonObject settings = WithNewKeys(config);
            Sections(settings).Where(found => found.ContainsKey("added")).ElementAt(section)["added"] = 8;
            ids.Add(later.Of(settings, ""));
        }

        Assert.Distinct(ids);
    }

    /// <summary>Another list of sections needs its default item in <see cref="PointId.Current"/>.</summary>
    [Fact]
    public void TheEigenvaluesAreTheOnlyListOfSections()
    {
        static IEnumerable<Type> Items(Type section) => section.GetProperties().Select(property => property.PropertyType).SelectMany(type =>
            type.Namespace == section.Namespace ? Items(type) : type.GenericTypeArguments.Where(item => item.IsClass && item.Namespace == section.Namespace));

        Assert.Equal([typeof(EigenvalueConfig)], Items(typeof(LinkConfig)));
    }

    private static JsonObject Tree(string config) => PointId.Tree(LinkConfig.Parse(config), new ReadOptions());

    /// <summary>The settings as a release would hold them that has a new first key, and a new empty one, in every section.</summary>
    private static JsonObject WithNewKeys(string config)
    {
        JsonObject tree = Tree(config);
        foreach (JsonObject section in Sections(tree))
        {
            section.Insert(0, "added", 7);
            section["unset"] = null;
        }

        return tree;
    }

    private static List<JsonObject> Sections(JsonNode? node) => node switch
    {
        JsonObject section => [section, .. section.SelectMany(entry => Sections(entry.Value))],
        JsonArray list => [.. list.SelectMany(Sections)],
        _ => [],
    };
}
