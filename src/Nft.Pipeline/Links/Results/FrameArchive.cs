using System.Collections.Immutable;
using Nft.Modem;
using Nft.Pipeline.Recordings;

namespace Nft.Pipeline.Links;

/// <summary>Saves every frame counted as one row of each array of a .npz or .mat file, in flat memory.</summary>
internal sealed class FrameArchive : IDisposable
{
    /// <summary>The columns for eigenvalues beyond one for each soliton sent, since noise makes small ones of its own.</summary>
    private const int SpareEigenvalues = 16;

    /// <summary>The spectra reach this far beyond the signal's band, as a share of it.</summary>
    private const double BandMargin = 0.25;

    private static readonly Complex Missing = new(double.NaN, double.NaN);

    private readonly ArrayFile file;
    private readonly long expectedRows;
    private readonly List<(Func<bool> HasRoom, Action<LinkFrame> Append)> columns = [];
    private readonly SchemeContext context;
    private readonly Grid times;

    /// <summary>What the names of each polarization's arrays end in.</summary>
    private readonly string[] suffixes;
    private readonly ForwardOptions? forward;
    private long rows, unsavedRows, unknownSpectra, crowdedRows;

    /// <summary>Whether writing a row failed halfway, so that the arrays no longer agree.</summary>
    private bool isTorn;

    /// <summary>Starts the file, which appears only with <see cref="Complete"/>.</summary>
    /// <param name="path">The file.</param>
    /// <param name="parts">What to save besides the symbols.</param>
    /// <param name="design">The link.</param>
    /// <param name="scheme">Its scheme.</param>
    /// <param name="expectedRows">The frames to come, or 0 if that is not known.</param>
    /// <param name="knowsLaunch">Whether the frames come with their launched waveforms.</param>
    public FrameArchive(string path, SavedParts parts, LinkDesign design, LinkScheme scheme, long expectedRows, bool knowsLaunch)
    {
        (file, this.expectedRows, context) = (new ArrayFile(path), expectedRows, scheme.Context);
        times = context.Normalization.ToNormalized(design.Layout.Times);
        suffixes = design.Polarizations == 1 ? [""] : ["", "2"];
        try
        {
            AddSymbols(design, scheme);
            if (parts.HasFlag(SavedParts.Waveforms))
            {
                AddWaveforms(design.Layout, knowsLaunch);
            }

            if (parts.HasFlag(SavedParts.Spectra))
            {
                forward = AddSpectra(design, knowsLaunch);
            }
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>The parallel work that comes before <see cref="Add(LinkFrame)"/>.</summary>
    public IEnumerable<BatchStage> Stages => forward is null ? [] :
        [new(FrameCounter.Total, "savedSpectra", BatchStage.EachFrame(frame => frame.SavedSpectra = (Transform(frame.Launched), Transform(frame.Filtered))))];

    public void Add(LinkFrame frame)
    {
        if (!columns.TrueForAll(column => column.HasRoom()))
        {
            unsavedRows++;
            return;
        }

        isTorn = true;
        columns.ForEach(column => column.Append(frame));
        isTorn = false;
        rows++;
    }

    /// <summary>Writes the file unless it has no rows, and says what it lacks.</summary>
    public List<string> Complete()
    {
        if (rows > 0 && !isTorn)
        {
            file.Complete();
        }

        (long Count, string Text)[] gaps =
        [
            (unsavedRows, $"The last {unsavedRows} frames are not saved, since a .mat file cannot hold them. Save to .npz."),
            (unknownSpectra, $"{unknownSpectra} saved spectra could not be computed, and are NaN."),
            (crowdedRows, $"{crowdedRows} saved frames have more eigenvalues than columns, so the lowest are left out. See eigenvalueCounts."),
        ];
        return [.. gaps.Where(gap => gap.Count > 0).Select(gap => gap.Text)];
    }

    public void Dispose() => file.Dispose();

    private static Complex[] Padded(IEnumerable<Complex>? values, int width) => [.. (values ?? []).Concat(Enumerable.Repeat(Missing, width)).Take(width)];

    private static ImmutableArray<Complex>? CoefficientB(Spectrum? spectrum, int polarization) =>
        polarization == 0 ? spectrum?.Continuous!.B : spectrum?.Continuous!.B2;

    private static ImmutableArray<Complex>? NormingConstants(Spectrum? spectrum, int polarization) =>
        polarization == 0 ? spectrum?.Discrete?.NormingConstants : spectrum?.Discrete?.NormingConstants2;

    private void AddSymbols(LinkDesign design, LinkScheme scheme)
    {
        file.AddScalar("version", 1L);
        file.AddScalar("timeScaleSeconds", design.Physics.Normalization.TimeScaleSeconds);
        file.AddScalar("powerScaleWatts", design.Physics.Normalization.PowerScaleWatts);
        Add<Complex>("sentSymbols", scheme.Carriers.Count, frame => scheme.ToSymbols(frame.SentLabels));
        Add<Complex>("receivedSymbols", scheme.Carriers.Count, frame => frame.Symbols);
        Add<long>("frameIndices", null, frame => new[] { frame.Index });
        Add<bool>("failed", null, frame => new[] { frame.Reception == Reception.Failed });
    }

    private void AddWaveforms(FrameLayout layout, bool knowsLaunch)
    {
        file.AddVector<double>("t", [.. layout.Times]);
        AddEach("waveforms", layout.Samples, (frame, p) => frame.Filtered[p]);
        if (knowsLaunch)
        {
            AddEach("sentWaveforms", layout.Samples, (frame, p) => frame.Launched[p]);
        }
    }

    private ForwardOptions AddSpectra(LinkDesign design, bool knowsLaunch)
    {
        // These steps resolve twice the frame's length, as the matched filter's do.
        Grid frame = times;
        double step = Math.PI / (2 * frame.Count * frame.Step);
        int half = Math.Min((int)((1 + BandMargin) * design.Layout.Bandwidth * design.Layout.Duration) + 1, frame.Count - 1);
        var xi = Grid.FromStep(-half * step, step, 2 * half + 1);
        file.AddVector<double>("xi", [.. xi]);
        file.AddScalar("distance", context.Distance);
        AddEach("spectra", xi.Count, (frame, p) => Padded(CoefficientB(frame.SavedSpectra.Received, p), xi.Count));
        Add<Complex>("spectraA", xi.Count, frame => Padded(Received(frame)?.Continuous!.A, xi.Count));
        if (knowsLaunch)
        {
            AddEach("sentSpectra", xi.Count, (frame, p) => Padded(CoefficientB(frame.SavedSpectra.Sent, p), xi.Count));
        }

        int width = SpareEigenvalues + (design.Config.Modem.HasSolitons ? design.Config.Modem.Solitons.Eigenvalues.Length : 0);
        Add<Complex>("eigenvalues", width, frame => Padded(frame.SavedSpectra.Received?.Discrete?.Eigenvalues, width));
        AddEach("normingConstants", width, (frame, p) => Padded(NormingConstants(frame.SavedSpectra.Received, p), width));
        Add<long>("eigenvalueCounts", null, frame => new[] { CountEigenvalues(frame, width) });
        if (knowsLaunch)
        {
            Add<Complex>("sentEigenvalues", width, frame => Padded(frame.SavedSpectra.Sent?.Discrete?.Eigenvalues, width));
            AddEach("sentNormingConstants", width, (frame, p) => Padded(NormingConstants(frame.SavedSpectra.Sent, p), width));
        }

        // The tolerance is absolute, and b of a weak frame is about this large.
        double size = Math.Min(1, Math.Sqrt(context.Energy * frame.Step));
        return context.Forward with { Xi = xi, Method = TransformMethod.Auto, Tolerance = context.Forward.Tolerance * size };
    }

    private Spectrum? Received(LinkFrame frame)
    {
        unknownSpectra += (frame.SavedSpectra.Received is null ? 1 : 0) + (frame.SavedSpectra.Sent is null && frame.Launched.Length > 0 ? 1 : 0);
        return frame.SavedSpectra.Received;
    }

    private long CountEigenvalues(LinkFrame frame, int width)
    {
        int count = frame.SavedSpectra.Received?.Discrete?.Eigenvalues.Length ?? 0;
        crowdedRows += count > width ? 1 : 0;
        return count;
    }

    private void Add<T>(string name, int? width, Func<LinkFrame, ReadOnlySpan<T>> read)
        where T : unmanaged
    {
        ArrayFile.Rows<T> array = file.AddRows<T>(name, width, expectedRows);
        columns.Add((() => array.HasRoom, frame => array.Append(read(frame))));
    }

    private void AddEach(string name, int width, Func<LinkFrame, int, ReadOnlySpan<Complex>> read)
    {
        foreach (var (polarization, suffix) in suffixes.Index())
        {
            Add(name + suffix, width, frame => read(frame, polarization));
        }
    }

    private Spectrum? Transform(ArraySegment<Complex>[] field)
    {
        if (field.Length == 0)
        {
            return null;
        }

        double scale = 1 / Math.Sqrt(context.Normalization.PowerScaleWatts);
        try
        {
            return FieldTransforms.Forward(FieldTransforms.Adopt(times, field.Select(samples => samples.Select(sample => sample * scale).ToArray())), forward);
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }
}
