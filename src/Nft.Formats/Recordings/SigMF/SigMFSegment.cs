using System.Globalization;
using System.Text.Json;
using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings.SigMF;

/// <summary>The bytes of a file that hold a recording's samples.</summary>
internal sealed record Dataset(string Path, long Start, long End);

/// <summary>Captures of a SigMF recording that follow each other with no samples lost and no change of frequency.</summary>
/// <param name="Delay">The sample periods from the start of the recording to that of this segment.</param>
/// <param name="Pieces">The offset and the number of samples of each capture.</param>
internal sealed record SigMFSegment(double Delay, List<(long Offset, long Frames)> Pieces)
{
    /// <summary>Dates often come from a computer's clock, so a smaller difference is no sign of a gap.</summary>
    private const double ClockSlackSeconds = 0.01;

    public static List<SigMFSegment> List(JsonElement root, JsonElement global, Dataset dataset, int frameSize, double? rate)
    {
        List<SigMFSegment> segments = [new(0, [])];
        long offset = dataset.Start, end = dataset.End - (global.Whole("core:trailing_bytes") ?? 0);
        long origin = global.Whole("core:offset") ?? 0, sample = origin;
        double delay = 0;
        JsonElement? previous = null;
        foreach (JsonElement capture in root.Find("captures") is { ValueKind: JsonValueKind.Array } captures ? captures.EnumerateArray().ToList() : [])
        {
            // Each capture may have bytes that are not samples before it.
            long frames = Math.Max(0, (capture.Whole("core:sample_start") ?? 0) - sample), header = capture.Whole("core:header_bytes") ?? 0;
            if (offset + frames * frameSize + header > end)
            {
                throw new InvalidInputException(
                    $"{dataset.Path}, byte {dataset.End}: the data end before the capture at sample {sample + frames}. The file is cut short.");
            }

            segments[^1].Pieces.Add((offset, frames));
            (offset, sample) = (offset + frames * frameSize + header, sample + frames);
            double lost = previous is { } before ? Lost(before, capture, frames, rate) : 0;
            delay += frames + lost;
            bool isRetuned = previous?.Number("core:frequency") - capture.Number("core:frequency") is not (null or 0);
            if (lost != 0 || isRetuned)
            {
                segments.Add(new SigMFSegment(delay, []));
            }

            previous = capture;
        }

        long rest = RawSamples.CountFrames(dataset.Path, offset, end, frameSize), total = sample - origin + rest;
        segments[^1].Pieces.Add((offset, rest));
        if (global.Whole(SigMFWriter.SampleCount) is { } written && written > total)
        {
            throw new InvalidInputException(
                $"{dataset.Path}, byte {dataset.End}: the data end after {total} of the {written} samples that \"{SigMFWriter.SampleCount}\" announces.");
        }

        List<SigMFSegment> filled = segments.FindAll(segment => segment.Pieces.Exists(piece => piece.Frames > 0));
        return filled.Count > 0 ? filled : segments[..1];
    }

    /// <summary>The samples that are missing between two captures, by their indices in the original stream or else by their dates.</summary>
    private static double Lost(JsonElement before, JsonElement after, long frames, double? rate)
    {
        if (after.Whole("core:global_index") is { } index)
        {
            return index - (before.Whole("core:global_index") ?? before.Whole("core:sample_start") ?? 0) - frames;
        }

        if (rate is not > 0 || DateOf(after) - DateOf(before) is not { Ticks: > 0 } elapsed)
        {
            return 0;
        }

        bool hasFractions = after.Text("core:datetime")!.Contains('.');
        double missing = elapsed.TotalSeconds - frames / rate.Value;
        return missing > Math.Max(hasFractions ? ClockSlackSeconds : 1, 1 / rate.Value) ? missing * rate.Value : 0;
    }

    private static DateTimeOffset? DateOf(JsonElement capture) =>
        DateTimeOffset.TryParse(capture.Text("core:datetime"), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date) ? date : null;
}
