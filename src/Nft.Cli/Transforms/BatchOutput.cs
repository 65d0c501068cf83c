using System.CommandLine;
using System.Diagnostics;
using Nft.Cli.Recordings;
using Nft.Cli.Terminal;
using Nft.Pipeline.Batches;
using Nft.Pipeline.Recordings.Batches;
using Nft.Pipeline.Spectra;
using static System.FormattableString;

namespace Nft.Cli.Transforms;

/// <summary>Runs <c>nft forward --batch</c>, and tells how it went.</summary>
internal static class BatchOutput
{
    /// <summary>The most failed signals that are named on the terminal. The file marks them all.</summary>
    private const int MostNamed = 20;

    /// <summary>Returns the exit code, which tells of a signal that failed.</summary>
    public static int Run(ParseResult parsed, SignalBatch batch, BatchTransform transform, string target, bool asJson)
    {
        var (output, error) = (parsed.InvocationConfiguration.Output, parsed.InvocationConfiguration.Error);
        long start = Stopwatch.GetTimestamp();
        var failures = new List<string>();
        try
        {
            ProgressBar.RunAsync(error, "Transforming", async report =>
            {
                await transform.WriteAsync(target, failure =>
                {
                    if (failure is not null && failures.Count < MostNamed)
                    {
                        failures.Add(failure);
                    }

                    report((double)transform.Done / batch.Count, $"{transform.Done} signals");
                }).ConfigureAwait(false);
                return true;
            }).GetAwaiter().GetResult();
        }
        finally
        {
            failures.ForEach(failure => error.WriteLine($"error: {failure}"));
        }

        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        string failed = transform.Failed == 0 ? "" : $", of which {transform.Failed} failed";
        output.WriteLine(asJson
            ? $"{{\"signals\": {transform.Done}, \"failed\": {transform.Failed}, \"warned\": {transform.Warned}, "
                + $"\"estimatedError\": {SpectrumJsonWriter.Number(transform.EstimatedError)}, \"seconds\": {SpectrumJsonWriter.Number(seconds)}}}"
            : $"{target}: {transform.Done} signal{(transform.Done == 1 ? "" : "s")}{WaveformOutput.Each(batch.Example.Polarizations)}{failed}, "
                + Invariant($"estimated error up to {transform.EstimatedError:0.0e0} ({seconds:0.##} s)"));
        WarningLines.Print(parsed, transform.Warnings);
        return transform.Failed == 0 ? App.Done : App.Failed;
    }
}
