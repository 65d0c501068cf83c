namespace Nft.Bench;

/// <summary>One measurement, found by reflection and run by name. It prints Markdown on standard output.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Summary { get; }

    void Run(string[] arguments);
}
