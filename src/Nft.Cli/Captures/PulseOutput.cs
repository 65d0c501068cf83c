using System.CommandLine;
using Nft.Cli.Reports;
using Nft.Cli.Terminal;
using Nft.Pipeline.Pulses;
using OxyPlot;
using static System.FormattableString;

namespace Nft.Cli.Captures;

/// <summary>What a survey of pulses leaves besides its tables: result.json, report.html, a summary and its warnings.</summary>
internal static class PulseOutput
{
    /// <summary>Writes and prints everything, and returns the exit code.</summary>
    public static int Finish(ParseResult parsed, PulseSurvey survey, PulseTables tables, Normalization? units, OutputFolder folder)
    {
        var (output, error) = (parsed.InvocationConfiguration.Output, parsed.InvocationConfiguration.Error);
        string[] interrupted = tables.Canceled ? [$"The run was interrupted. The results cover its first {tables.Frames} frames."] : [];
        string[] warnings = [.. interrupted, .. tables.Warnings];
        string[][] summary = Summary(tables, units);
        folder.WriteResult(tables.ToJson(survey, units));
        new HtmlPage("Pulse report")
            .Paragraph($"Read {survey.Recording.Source?.File}: {survey.Recording.Reading}.")
            .Paragraph("Spectra and energies are normalized, with t = 0 at each frame's center."
                + (tables.Stride > 1 ? $" The plots show one frame in {tables.Stride}." : ""))
            .Warnings(warnings).Figures(summary)
            .Charts(Charts(survey.FirstPulse!, tables.Sample))
            .Write(folder.Path);
        TextTable.Write(output, [["Figure", "Value"], .. summary]);
        output.WriteLine($"The results are in {folder.Path}");
        Array.ForEach(warnings, warning => error.WriteLine($"warning: {warning}"));
        return tables.Canceled ? App.Failed : App.Done;
    }

    private static string[][] Summary(PulseTables tables, Normalization? units)
    {
        EnergySplit mean = tables.MeanEnergy;
        string joules = units is null ? "" : Invariant($" ({mean.Total * units.PowerScaleWatts * units.TimeScaleSeconds * 1e12:G4} pJ)");
        return
        [
            ["Frames", $"{tables.Frames}"],
            ["Eigenvalues a frame", Invariant($"{(double)tables.Eigenvalues / tables.Frames:0.##}")],
            ["Mean energy", Invariant($"{mean.Total:G5}{joules}")],
            ["In solitons", mean.Total > 0 ? Invariant($"{100 * mean.Discrete / mean.Total:0.0}%") : "-"],
        ];
    }

    private static Chart[] Charts(Signal[] first, IReadOnlyList<PulseFrame> frames)
    {
        var pulse = new Chart("The first frame", "t (normalized)", "|q|");
        foreach (var (index, mode) in first.Index())
        {
            string? name = first.Length == 1 ? null : index == 0 ? "X" : "Y";
            pulse.Line(name, Envelope.Of(mode.Grid.Count, i => mode.Grid[i], i => mode.Samples[i].Magnitude), Chart.Color(index));
        }

        var energy = new Chart("Energy split", "Frame", "Energy (normalized)");
        (string Name, Func<EnergySplit, double> Read)[] parts =
            [("total", split => split.Total), ("solitons", split => split.Discrete), ("radiation", split => split.Continuous)];
        foreach (var (index, (name, read)) in parts.Index())
        {
            energy.Line(
                name,
                frames.Select(frame => new DataPoint(frame.Number, read(frame.Energy))),
                Chart.Color(index),
                frames.Count < 50 ? MarkerType.Circle : MarkerType.None);
        }

        energy.X.MinimumMajorStep = 1;
        return
        [
            pulse,
            SpectrumCharts.Eigenvalues((null, [.. frames.SelectMany(frame => frame.Solitons.Eigenvalues)])),
            ByFrame("Eigenvalues by frame", "Im λ (normalized)", frames, (solitons, k) => solitons.Eigenvalues[k].Imaginary),
            energy,
            .. first.Length == 1 ? ScalarConstants(frames) : VectorConstants(frames),
        ];
    }

    // Only the logarithms hold norming constants of any size.
    private static Chart[] ScalarConstants(IReadOnlyList<PulseFrame> frames) =>
    [
        ByFrame("Norming constants: modulus", "ln |b|", frames, (solitons, k) => solitons.LogNormingConstants[k].Real),
        ByFrame("Norming constants: phase", "arg b (rad)", frames, (solitons, k) => Angle(solitons.LogNormingConstants[k])),
    ];

    private static Chart[] VectorConstants(IReadOnlyList<PulseFrame> frames)
    {
        Chart Of(string title, string axis, Func<Complex, Complex, double> read) =>
            ByFrame(title, axis, frames, (solitons, k) => read(solitons.LogNormingConstants[k], solitons.LogNormingConstants2[k]));
        return
        [
            Of("Norming constants: modulus", "ln |b|", Amplitudes.LogLength),
            Of("Norming constants: phase", "arg b1 (rad)", (x, _) => Angle(x)),
            Of("Polarization: share in X", "|b1|² / |b|²", (x, y) => Math.Exp(2 * (x.Real - Amplitudes.LogLength(x, y)))),
            Of("Polarization: phase", "arg b2 - arg b1 (rad)", (x, y) => Angle(y - x)),
        ];
    }

    private static double Angle(Complex logarithm) => Math.IEEERemainder(logarithm.Imaginary, Math.Tau);

    /// <summary>A color for each of the tallest solitons, and one for all the rest.</summary>
    private static Chart ByFrame(string title, string axis, IReadOnlyList<PulseFrame> frames, Func<DiscreteSpectrum, int, double> read)
    {
        const int Colored = 4;
        var chart = new Chart(title, "Frame", axis);
        (chart.X.MinimumMajorStep, chart.Y.MinimumRange) = (1, 0.1);
        var ranks =
            from frame in frames
            from k in Enumerable.Range(0, frame.Solitons.Eigenvalues.Length)
            group new DataPoint(frame.Number, read(frame.Solitons, k)) by Math.Min(k, Colored);
        foreach (var rank in ranks)
        {
            chart.Dots(rank.Key < Colored ? $"soliton {rank.Key + 1}" : "others", rank, Chart.Color(rank.Key), frames.Count > 100 ? 1.8 : 3.5);
        }

        return chart.Model.Series.Count > 0 ? chart : chart.Remark("none found");
    }
}
