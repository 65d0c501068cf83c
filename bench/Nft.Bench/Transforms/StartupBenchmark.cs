using Nft.Core.Tests.References;
using Nft.Pipeline.Recordings;

namespace Nft.Bench.Transforms;

/// <summary>The tool as a whole process.</summary>
internal sealed class StartupBenchmark : IBenchmark
{
    private const int Rounds = 20;

    public string Name => "startup";

    public string Summary => "[FOLDER] nft on 1024 samples, from process start to exit; by turns with the build of the tool in FOLDER";

    public void Run(string[] arguments)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("nft-bench-");
        try
        {
            WaveformFile.Write(Path.Combine(folder.FullName, "pulse.csv"), new SechPulse(5.4, Shift: 3).Sample(new Grid(-32, 32, 1024)));
            string? earlier = arguments.FirstOrDefault();
            Console.WriteLine(earlier is null ? "| Command | ms |\n| --- | --- |" : "| Command | ms | Over the other build |\n| --- | --- | --- |");
            foreach (string command in (string[])["--version", "forward pulse.csv -o spectrum.json",
                "inverse spectrum.json --t -32:32:1024 -o back.csv", "convert pulse.csv -o copy.csv"])
            {
                double now = double.PositiveInfinity, before = double.PositiveInfinity;
                for (int round = 0; round < Rounds; round++)
                {
                    now = Math.Min(now, ToolProcess.Time(command.Split(' '), folder.FullName));
                    before = earlier is null ? before : Math.Min(before, ToolProcess.Time(command.Split(' '), folder.FullName, earlier));
                }

                Console.WriteLine($"| `nft {command}` | {1e3 * now:F0} |" + (earlier is null ? "" : $" {now / before:F2} |"));
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
