using System.Collections;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Nft.Pipeline.Configuration;

/// <summary>Turns config records back into the JSON that <see cref="ConfigBinder"/> reads.</summary>
internal static class ConfigWriter
{
    public static JsonNode? Write(object? value) => value switch
    {
        null => null,
        string text => text,
        bool flag => flag,
        int whole => whole,
        long whole => whole,

        // JSON has no NaN; as text it is refused with its key named.
        double number => double.IsFinite(number) ? number : number.ToString(CultureInfo.InvariantCulture),
        Enum choice => ConfigKey.Spell(choice),
        IEnumerable list => new JsonArray([.. list.Cast<object>().Select(Write)]),
        _ => new JsonObject(ConfigKey.Of(value.GetType()).Select(key => KeyValuePair.Create(key.Name, Write(key.Property.GetValue(value))))),
    };
}
