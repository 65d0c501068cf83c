using Nft.Core.Tests.References;
using Nft.Pipeline.Recordings;

namespace Nft.Bench.Transforms;

/// <summary>The tool as a whole process.</summary>
internal sealed class StartupBenchmark : IBenchmark
{
    public string Name => "startup";

    public string Summary => "nft forward and inverse on 1024 samples, from process start to exit";

    public void Run(string[] arguments)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("nft-bench-");
        try
        {
            WaveformFile.Write(Path.Combine(folder.FullName, "pulse.csv"), new SechPulse(5.4, Shift: 3).Sample(new Grid(-32, 32, 1024)));
            Console.WriteLine("| Command | ms |\n| --- | --- |");
            foreach (string command in (string[])["--version", "forward pulse.csv -o spectrum.json",
                "inverse spectrum.json --t -32:32:1024 -o back.csv"])
            {
                Console.WriteLine($"| `nft {command}` | {Timing.Best(() => ToolProcess.Time(command.Split(' '), folder.FullName), 3):F0} |");
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
