using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Nft.Pipeline.Configuration;

namespace Nft.Cli.Tests.Links;

/// <summary>Derives the JSON schema and the manual's table of keys from the config records and their doc comments.</summary>
internal static partial class ConfigReference
{
    private static readonly Dictionary<string, string> Summaries = XDocument.Load(Path.Combine(AppContext.BaseDirectory, "Nft.Pipeline.xml"))
        .Descendants("member").Where(member => member.Element("summary") is not null)
        .ToDictionary(member => member.Attribute("name")!.Value, member => Spaces().Replace(member.Element("summary")!.Value.Trim(), " "));

    public static string Schema()
    {
        JsonObject schema = Describe(typeof(LinkConfig), null);
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "Nft config");
        schema.Insert(2, "allowComments", true);
        schema.Insert(3, "allowTrailingCommas", true);
        schema["properties"]!["$schema"] = new JsonObject { ["type"] = "string" };
        schema["properties"]!["sweep"] = Sweeps.SweepSchema.Section();
        schema["definitions"] = Sweeps.SweepSchema.Definitions();
        return ConfigTree.Format(schema) + "\n";
    }

    public static string Tables()
    {
        var text = new StringBuilder();
        AppendTable(text, "Top level", typeof(LinkConfig));
        foreach (ConfigKey section in ConfigKey.Of(typeof(LinkConfig)).Where(key => ConfigKey.IsSection(key.Type)))
        {
            AppendTable(text, $"`{section.Name}`", section.Type);
        }

        return text.ToString();
    }

    private static string Summary(ConfigKey key) => Summaries[$"P:{key.Property.DeclaringType!.FullName}.{key.Property.Name}"];

    private static JsonNode? Default(Type section, ConfigKey key) => ConfigWriter.Write(key.Property.GetValue(Activator.CreateInstance(section)));

    private static JsonObject Describe(Type type, ConfigKey? key)
    {
        if (ConfigKey.IsSection(type))
        {
            var properties = new JsonObject(ConfigKey.Of(type).Select(inner => KeyValuePair.Create(inner.Name, (JsonNode?)DescribeKey(type, inner))));
            return new JsonObject { ["type"] = "object", ["additionalProperties"] = false, ["properties"] = properties };
        }

        if (ConfigKey.ItemType(type) is { } item)
        {
            return new JsonObject { ["type"] = "array", ["items"] = Describe(item, key) };
        }

        if (type.IsEnum)
        {
            return new JsonObject { ["enum"] = new JsonArray([.. ConfigKey.Choices(type).Select(ConfigWriter.Write)]) };
        }

        var value =
            new JsonObject { ["type"] = type == typeof(bool) ? "boolean" : type == typeof(string) ? "string" : type == typeof(double) ? "number" : "integer" };
        if (key?.Range is var (minimum, maximum, above))
        {
            (value[above ? "exclusiveMinimum" : "minimum"], value["maximum"]) = (minimum, maximum);
        }

        return value;
    }

    private static JsonObject DescribeKey(Type section, ConfigKey key)
    {
        JsonObject value = Describe(key.Type, key);
        value.Insert(0, "description", Summary(key));
        if (key.AllowsNull && value["enum"] is JsonArray choices)
        {
            choices.Add(null);
        }
        else if (key.AllowsNull)
        {
            value["type"] = new JsonArray(value["type"]!.DeepClone(), "null");
        }

        if (!ConfigKey.IsSection(key.Type))
        {
            value["default"] = Default(section, key);
        }

        return value;
    }

    private static void AppendTable(StringBuilder text, string heading, Type section)
    {
        text.Append("\n### ").Append(heading).Append("\n\n| Key | Default | Meaning |\n| --- | --- | --- |\n");
        text.AppendJoin("", Rows(section, ""));
    }

    private static IEnumerable<string> Rows(Type section, string prefix) => ConfigKey.Of(section).SelectMany(key =>
    {
        if (ConfigKey.IsSection(key.Type))
        {
            return section == typeof(LinkConfig) ? [] : Rows(key.Type, $"{prefix}{key.Name}.");
        }

        string choices = key.Type.IsEnum ? $" One of {string.Join(", ", ConfigKey.Choices(key.Type).Select(choice => $"`{ConfigKey.Spell(choice)}`"))}." : "";
        string given = Default(section, key) is { } node ? ConfigTree.Format(node, indented: false).Replace(",", ", ", StringComparison.Ordinal) : "null";
        string row = $"| `{prefix}{key.Name}` | `{given}` | {Summary(key).Replace("|", "\\|", StringComparison.Ordinal)}{choices} |\n";
        return ConfigKey.ItemType(key.Type) is { } item && ConfigKey.IsSection(item) ? Rows(item, $"{prefix}{key.Name}.N.").Prepend(row) : [row];
    });

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
