using Nft.Core.Tests.References;

namespace Nft.Bench.Transforms;

/// <summary>As <see cref="ForwardFamilyBenchmark"/>, for signals whose polarization turns.</summary>
internal sealed class DualForwardFamilyBenchmark : IBenchmark
{
    public string Name => "estimates-dual";

    public string Summary => "[COUNT [FIRST]] seeded forward transforms of two polarizations against independent references";

    public void Run(string[] arguments) => EstimateTable.Print(arguments, DualForwardFamily.Run);
}
