using Nft.Core.Tests.References;

namespace Nft.Bench.Transforms;

/// <summary>How far the inverse transform's warnings can be trusted in two polarizations.</summary>
internal sealed class DualInverseFamilyBenchmark : IBenchmark
{
    public string Name => "inverses-dual";

    public string Summary => "[COUNT [FIRST]] seeded inverse transforms of two polarizations against independent references";

    public void Run(string[] arguments) => EstimateTable.Print(arguments, DualInverseCase.Run);
}
