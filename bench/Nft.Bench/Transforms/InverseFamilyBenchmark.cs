using Nft.Core.Tests.References;

namespace Nft.Bench.Transforms;

/// <summary>How far the inverse transform's warnings can be trusted.</summary>
internal sealed class InverseFamilyBenchmark : IBenchmark
{
    public string Name => "inverses";

    public string Summary => "[COUNT [FIRST]] seeded inverse transforms against independent references";

    public void Run(string[] arguments) => EstimateTable.Print(arguments, InverseCase.Run);
}
