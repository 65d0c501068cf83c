using System.Text.Json;
using System.Text.Json.Nodes;
using Nft.Pipeline.Batches;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Files;
using Nft.Pipeline.Spectra;
using static System.FormattableString;

namespace Nft.Pipeline.Pulses;

/// <summary>Writes a survey's frames to two CSV tables as they come, and keeps its totals and a bounded sample for plots.</summary>
internal sealed class PulseTables
{
    public const string FramesName = "frames.csv", EigenvaluesName = "eigenvalues.csv";

    /// <summary>The most frames and eigenvalues, together, in <see cref="Sample"/>.</summary>
    private const int SampleSize = 3000;

    private readonly List<PulseFrame> sample = [];
    private readonly WarningTally warned = new();
    private double total, continuous, discrete;
    private int sampled;
    private string? clipping;

    public long Frames { get; private set; }

    public long Eigenvalues { get; private set; }

    public bool Canceled { get; private set; }

    /// <summary>Every <see cref="Stride"/>th frame.</summary>
    public IReadOnlyList<PulseFrame> Sample => sample;

    public long Stride { get; private set; } = 1;

    public EnergySplit MeanEnergy => new(total / Frames, continuous / Frames, discrete / Frames);

    public IEnumerable<string> Warnings => warned.Lines(Frames, "frame")
        .Concat(clipping is null ? [] : [clipping])
        .Concat(Eigenvalues > 0 ? [] : ["No frame holds a soliton. If some should, check --scale and --config: eigenvalues depend on the power."]);

    /// <summary>Runs a survey into a folder. If it is canceled before its first frame, this throws and writes nothing.</summary>
    public static PulseTables Write(string folder, PulseSurvey survey, Action<PulseFrame> progress)
    {
        var tables = new PulseTables { clipping = survey.Clipping.Warning };
        AtomicFile.WriteAll([Path.Combine(folder, FramesName), Path.Combine(folder, EigenvaluesName)], files =>
        {
            using StreamWriter frames = new(files[0], leaveOpen: true) { NewLine = "\n" }, eigenvalues = new(files[1], leaveOpen: true) { NewLine = "\n" };
            frames.WriteLine("frame,center,eigenvalues,energy,continuousEnergy,discreteEnergy,estimatedError,warnings");
            eigenvalues.WriteLine(EigenvalueHeader(survey.Recording.Polarizations));
            tables.Canceled = !survey.RunAsync(frame =>
            {
                WriteRows(frame, frames, eigenvalues);
                tables.Add(frame);
                progress(frame);
            }).GetAwaiter().GetResult();
            if (tables.Frames == 0)
            {
                throw new OperationCanceledException("Interrupted before the first frame.");
            }
        });
        return tables;
    }

    /// <summary>The text of result.json.</summary>
    public string ToJson(PulseSurvey survey, Normalization? units) => ConfigTree.Format(new JsonObject
    {
        ["format"] = "nft-pulses",
        ["version"] = 1,
        ["canceled"] = Canceled,
        ["polarizations"] = survey.Recording.Polarizations,
        ["frames"] = Frames,
        ["eigenvalues"] = Eigenvalues,
        ["meanEnergy"] = new JsonObject
        {
            ["total"] = Finite(MeanEnergy.Total),
            ["continuous"] = Finite(MeanEnergy.Continuous),
            ["discrete"] = Finite(MeanEnergy.Discrete),
        },
        ["recording"] = survey.Recording.Source?.File,
        ["reading"] = survey.Recording.ReadingWithNotes,
        ["scale"] = survey.Recording.Source?.Scale ?? 1,
        ["clippedShare"] = survey.Clipping.Share,
        ["timeScaleSeconds"] = units?.TimeScaleSeconds,
        ["powerScaleWatts"] = units?.PowerScaleWatts,
        ["warnings"] = new JsonArray([.. Warnings.Select(warning => (JsonNode)warning)]),
    });

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static string EigenvalueHeader(int polarizations) => "frame,re,im,"
        + string.Join(',', AmplitudeColumn.Of(polarizations).Select(column => $"{column.Name}{column.Suffix}Re,{column.Name}{column.Suffix}Im"));

    private static void WriteRows(PulseFrame frame, TextWriter frames, TextWriter eigenvalues)
    {
        var (number, center, solitons, diagnostics, energy) = frame;
        string causes = string.Join(' ', diagnostics.Warnings.Select(warning => JsonNamingPolicy.CamelCase.ConvertName(warning.Cause.ToString())).Distinct());
        frames.WriteLine(Invariant(
            $"{number},{center},{solitons.Eigenvalues.Length},{energy.Total},{energy.Continuous},{energy.Discrete},{diagnostics.EstimatedError},{causes}"));
        Complex[][] columns = [[.. solitons.Eigenvalues], .. AmplitudeColumn.Of(solitons.Polarizations).Select(column => column.Read(solitons))];
        for (int k = 0; k < solitons.Eigenvalues.Length; k++)
        {
            eigenvalues.WriteLine($"{number}," + string.Join(',', columns.Select(column => Invariant($"{column[k].Real},{column[k].Imaginary}"))));
        }
    }

    private void Add(PulseFrame frame)
    {
        (Frames, Eigenvalues) = (Frames + 1, Eigenvalues + frame.Solitons.Eigenvalues.Length);
        (total, continuous, discrete) = (total + frame.Energy.Total, continuous + frame.Energy.Continuous, discrete + frame.Energy.Discrete);
        warned.Add(frame.Number, frame.Diagnostics);
        if (frame.Number % Stride != 0)
        {
            return;
        }

        sample.Add(frame);
        if ((sampled += 1 + frame.Solitons.Eigenvalues.Length) > SampleSize && sample.Count > 1)
        {
            Stride *= 2;
            sample.RemoveAll(kept => kept.Number % Stride != 0);
            sampled = sample.Sum(kept => 1 + kept.Solitons.Eigenvalues.Length);
        }
    }
}
