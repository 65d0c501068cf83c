using Nft.Bench;

var benchmarks = Implementations.Of<IBenchmark>().OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal).ToList();

if (args.Length > 0 && benchmarks.Find(benchmark => benchmark.Name == args[0]) is { } chosen)
{
    chosen.Run(args[1..]);
    return 0;
}

Console.Error.WriteLine("Usage: dotnet run -c Release --project bench/Nft.Bench -- NAME [arguments]");
benchmarks.ForEach(benchmark => Console.Error.WriteLine($"  {benchmark.Name,-18}{benchmark.Summary}"));
return 2;
