using System.Text.Json.Nodes;
using Nft.Pipeline.Configuration;

namespace Nft.Cli.Tests.Sweeps;

/// <summary>The part of the JSON schema that describes <c>sweep</c>.</summary>
internal static class SweepSchema
{
    public static JsonNode Section() => JsonNode.Parse("""
        {
          "description": "The points that nft sweep runs: every crossing of its axes. Other commands ignore it.",
          "allOf": [{ "$ref": "#/definitions/axes" }],
          "properties": {
            "zip": {
              "description": "Keys that move together as one axis, or a list of such groups.",
              "anyOf": [{ "$ref": "#/definitions/axes" }, { "type": "array", "items": { "$ref": "#/definitions/axes" } }]
            },
            "variants": {
              "description": "Named sets of settings, such as { \"OFDM\": { \"modem.scheme\": \"ofdm\" } }. Each is a curve in the plots.",
              "type": "object", "minProperties": 1, "additionalProperties": { "type": "object" }
            },
            "repeats": { "description": "Runs every point with this many seeds, counting up from seed.", "type": "integer", "minimum": 1 },
            "bits": { "description": "The payload that nft transmit was given with --bits for the recordings.", "type": "string" },
            "recordingFolder": { "description": "What the recordings' paths count from. Default: the config's folder.", "type": "string" }
          }
        }
        """)!;

    public static JsonNode Definitions()
    {
        JsonNode definitions = JsonNode.Parse("""
            {
              "axis": {
                "description": "The values to try: a list, a range, or \"first:last:count\".",
                "anyOf": [
                  { "type": "array", "minItems": 1 },
                  { "type": "string", "pattern": "^[^:]+:[^:]+:[^:]+$" },
                  {
                    "type": "object", "additionalProperties": false, "required": ["from", "to"],
                    "oneOf": [{ "required": ["step"] }, { "required": ["count"] }],
                    "properties": {
                      "from": { "description": "The first value.", "type": "number" },
                      "to": { "description": "The last value, if a step falls on it.", "type": "number" },
                      "step": { "description": "The distance between values.", "type": "number" },
                      "count": { "description": "The number of values, both ends included.", "type": "integer", "minimum": 1 },
                      "log": { "description": "Spaces the values by equal ratios. It needs count.", "type": "boolean" }
                    }
                  }
                ]
              },
              "axes": {
                "type": "object",
                "properties": {
                  "recordings": {
                    "description": "Files to decode in place of simulating: paths, patterns with * and ?, or lists of them as [I, Q] or [XI, XQ, YI, YQ].",
                    "type": ["array", "string"]
                  }
                }
              }
            }
            """)!;
        string[] paths = [.. ConfigKey.Paths(typeof(LinkConfig))];
        foreach (string path in paths.Where(path => path != "version" && !paths.Any(other => other.StartsWith(path + ".", StringComparison.Ordinal))))
        {
            definitions["axes"]!["properties"]![path] = new JsonObject { ["$ref"] = "#/definitions/axis" };
        }

        return definitions;
    }
}
