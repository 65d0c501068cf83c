using Nft.Core.Tests.References;

namespace Nft.Bench.Transforms;

/// <summary>How often the forward transform misses its tolerance in silence, and how often it warns without need.</summary>
internal sealed class ForwardFamilyBenchmark : IBenchmark
{
    public string Name => "estimates";

    public string Summary => "[COUNT [FIRST]] seeded forward transforms against independent references";

    public void Run(string[] arguments) => EstimateTable.Print(arguments, ForwardFamily.Run);
}
