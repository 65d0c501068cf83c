using System.Diagnostics;
using System.Globalization;
using Nft.Cli.Reports;
using OxyPlot;

namespace Nft.Bench.Comparison;

/// <summary>Times each job beside FNFT at equal error, giving FNFT its fastest setting for each.</summary>
internal sealed class FnftBenchmark : IBenchmark
{
    private const string TimesOnly = "--times-only", Dual = "--dual";
    private const double LongestMilliseconds = 4000;

    public string Name => "fnft";

    public string Summary => "[--dual] [LIBFNFT [PLOT.svg]] the comparison with FNFT, in one polarization or two, and its work-precision plots";

    public void Run(string[] arguments)
    {
        bool isDual = arguments is [Dual, ..];
        arguments = arguments[(isDual ? 1 : 0)..];
        Job[] jobs = [.. isDual ? Job.Dual() : Job.All()];
        if (arguments is [TimesOnly])
        {
            Console.WriteLine(string.Join(' ', jobs.SelectMany(job => job.Errors.Select(error => Measure(job.Ours(error)).Milliseconds))));
            return;
        }

        Fnft? fnft = arguments.Length > 0 ? new Fnft(arguments[0]) : null;
        Console.WriteLine(fnft is null ? "The comparison was skipped: give the path of an FNFT library.\n" : "");
        Console.WriteLine("| Job | To | Nft's error | Nft ms | FNFT ms | FNFT's best setting | Times faster | Without AVX-512 |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        Queue<double> narrowTimes = TimesWithoutAvx512(isDual);
        var charts = new List<Chart>();
        foreach (Job job in jobs)
        {
            List<Point> theirs = fnft is null ? [] : Explore(job, fnft);
            foreach (double error in job.Errors)
            {
                Point ours = Measure(job.Ours(error));
                double narrow = narrowTimes.Dequeue();
                Point? best = theirs.Where(point => point.Error <= error).MinBy(point => point.Milliseconds);
                string comparison = best is not null
                    ? $"{best.Milliseconds:F0} | {best.Label} | {best.Milliseconds / ours.Milliseconds:F0} | {best.Milliseconds / narrow:F0}"
                    : fnft is null ? "| | |" : $"not reached | least error {theirs.Min(point => point.Error):0e0} | |";
                Console.WriteLine($"| {job.Name} | {error:0e0} | {ours.Error:0e0} | {ours.Milliseconds:G3} | {comparison} |");
            }

            if (arguments.Length > 1 && theirs.Count > 1)
            {
                charts.Add(WorkPrecision(job, theirs));
            }
        }

        if (arguments.Length > 1)
        {
            Svg.Write(arguments[1], charts);
        }
    }

    private static Point Measure(Trial trial, double budgetSeconds = 0.6) =>
        new(trial.Label, trial.Error(trial.Run()), Timing.BestOnOneThread(() => trial.Run(), budgetSeconds));

    /// <summary>Climbs each ladder until it is accurate enough, or slower than a setting that already is.</summary>
    private static List<Point> Explore(Job job, Fnft fnft)
    {
        var points = new List<Point>();
        double sought = Math.Max(job.Errors[^1], 1e-9);
        foreach (IEnumerable<Trial> ladder in job.Theirs(fnft))
        {
            double limit = points.Where(point => point.Error <= sought).Select(point => point.Milliseconds).DefaultIfEmpty(LongestMilliseconds).Min();
            foreach (Trial trial in ladder)
            {
                Complex[] result = [];
                double milliseconds = Timing.OnOneThread(() => result = trial.Run());
                var point = new Point(trial.Label, trial.Error(result), milliseconds);
                bool contender = job.Errors.Any(error => point.Error <= error
                    && !points.Any(other => other.Error <= error && 1.5 * other.Milliseconds < point.Milliseconds));
                points.Add(contender ? point with { Milliseconds = Timing.BestOnOneThread(() => trial.Run()) } : point);
                if (point.Error <= job.Errors[^1] || 1.3 * point.Milliseconds > limit)
                {
                    break;
                }
            }
        }

        return points;
    }

    private static Chart WorkPrecision(Job job, List<Point> theirs)
    {
        var chart = new Chart(job.Name, "Largest error", "Time (ms)", logX: true, logY: true);
        IEnumerable<Point> ours = Enumerable.Range(2, 11)
            .Select(digits => Measure(job.Ours(Math.Pow(10, -digits)), 0.1)).Where(point => point.Error > 0);
        chart.Dots("FNFT, each setting", theirs.Where(point => point.Error < 1).Select(point => new DataPoint(point.Error, point.Milliseconds)),
            Chart.Color(1), 2.5);
        chart.Line("Nft", ours.Select(point => new DataPoint(point.Error, point.Milliseconds)), Chart.Color(0), MarkerType.Circle);
        return chart;
    }

    /// <summary>Our times from a second process, since the instruction set is fixed when the runtime starts.</summary>
    private static Queue<double> TimesWithoutAvx512(bool isDual)
    {
        string[] flags = isDual ? [Dual, TimesOnly] : [TimesOnly];
        var start = new ProcessStartInfo("dotnet", [typeof(FnftBenchmark).Assembly.Location, "fnft", .. flags]) { RedirectStandardOutput = true };
        start.Environment["DOTNET_EnableAVX512"] = "0";
        using Process process = Process.Start(start)!;
        return new(process.StandardOutput.ReadToEnd().Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)));
    }

    private sealed record Point(string Label, double Error, double Milliseconds);
}
