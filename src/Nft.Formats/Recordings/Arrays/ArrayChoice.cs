using System.Text.RegularExpressions;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Timing;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>Picks the arrays of a workspace that make up one recording, and lays them out as columns for <see cref="ColumnChoice"/>.</summary>
internal sealed partial class ArrayChoice(Workspace workspace, List<NumericArray> arrays, ReadOptions options)
{
    /// <summary>The most columns, of all arrays together.</summary>
    private const int MaxColumns = 1 << 14;

    /// <summary>Of thousands of arrays, only the longest are weighed against the signal, since that reads from each.</summary>
    private const int MostRivals = 64;

    /// <summary>Steps within 1% are the same, since the first two stamps may be rounded.</summary>
    private const double SameStepDecades = 0.004;

    private readonly string path = workspace.Path;
    private readonly ArrayOwners owners = new(workspace, arrays);
    private readonly Dictionary<Column, NumericArray> arrayOf = [];

    public static Recording Open(Workspace workspace, ReadOptions options, long limit)
    {
        List<NumericArray> arrays = workspace.Arrays.FindAll(array => !array.IsText && array.Count > 1);
        if (arrays.Count == 0)
        {
            throw new InvalidInputException($"{workspace.Path} has no array of 2 or more numbers. Save the waveform as a plain numeric array.");
        }

        // Infiniium names the segments of a channel "Channel 1 Seg2Data".
        List<NumericArray> segment = arrays.FindAll(array => array.Name.EndsWith($"Seg{options.Segment}Data", StringComparison.Ordinal));
        Recording recording = new ArrayChoice(workspace, segment.Count > 0 ? segment : arrays, options).Open(limit);
        return (segment.Count > 0 ? recording.InSegment(options.Segment, CountSegments(arrays)) : recording).Noting(workspace.Notes);
    }

    private static int CountSegments(List<NumericArray> arrays) =>
        arrays.Select(array => SegmentName().Match(array.Name).Value).Where(name => name.Length > 0).Distinct().Count();

    private Recording Open(long limit)
    {
        string[]? names = options.Variable is not { } variable ? null
            : arrays.Exists(array => array.Name == variable) ? [variable]
            : variable.Split(',', StringSplitOptions.TrimEntries);
        List<NumericArray> chosen = names is null ? Narrow(arrays) : [.. names.SelectMany(name => Narrow(workspace.Find(name, arrays))).Distinct()];
        bool isOdd = chosen.Count is 3 or 5 && names?.Length == chosen.Count;
        bool startsWithTime = isOdd || (chosen.Count > 1 && owners.Times.Contains(chosen[0]));
        if (isOdd && chosen[0].Length > 2)
        {
            ColumnChoice.RequireTime(path, chosen[0].ToTrace(1, chosen[0].Label.Role), chosen.Count, hasOtherTime: owners.Times.Count > 0);
        }

        NumericArray? stamps = startsWithTime ? chosen[0] : owners.TimeOf(chosen[0], options);
        chosen.RemoveAll(array => array == stamps);

        var traces = new List<Trace>();
        if (stamps is not null)
        {
            // Beside a matrix, the columns keep their numbers.
            traces.Add(stamps.ToTrace(chosen[0].Count > chosen[0].Length ? 0 : 1, Role.Time));
        }

        chosen.ForEach(array => AddColumns(array.Along(stamps?.Length), traces));
        bool isTable = chosen[0].Count > chosen[0].Length || chosen[0].IsField || chosen[0].Leaf is "x" or "X" || names is not null;
        if (options.Columns is { } columns && chosen.Count > 1 && !startsWithTime
            && ColumnChoice.Make(path, [.. traces], options, mayGuessTime: false) is var choice && choice.Signals.Count == columns.Count)
        {
            // The columns that are asked for need not be of the first array, and so need not have its times.
            traces.RemoveAll(trace => !arrayOf.ContainsKey(trace));
            stamps = owners.TimeOf(arrayOf[choice.First], options);
            traces.InsertRange(0, stamps is null ? [] : [stamps.ToTrace(0, Role.Time)]);
        }

        Recording recording = Trace.Assemble(path, traces, options, limit, mayGuessTime: isTable && !owners.SettingsOf(chosen[0]).HasStep);
        List<Column> channels = [.. recording.Modes.SelectMany(mode => mode.Source!.Channels)];
        recording = options.SampleRate is null && !startsWithTime ? recording.Noting(Doubts(channels, stamps)) : recording;
        List<NumericArray> unread = names is null ? [.. owners.Signals.Except(chosen).Where(array => array != stamps)] : [];
        return unread.Count == 0 ? recording : recording with { Source = recording.Source! with { Unread = Workspace.List(unread) } };
    }

    /// <summary>Notes on other times that the channels may have than those that they were given.</summary>
    private IEnumerable<string> Doubts(List<Column> channels, NumericArray? stamps)
    {
        if (stamps is null && owners.StrayRate(arrayOf[channels[0]]) is { } stray)
        {
            yield return $"{path} also states '{InputFile.Excerpt(stray)}'. If that is this signal's, give --sample-rate.";
        }

        foreach (Column channel in channels.Skip(1))
        {
            if (stamps is not null && arrayOf.TryGetValue(channel, out NumericArray? array)
                && owners.TimesOf(array) is [var own] && own != stamps && !own.ToTrace().Head().SequenceEqual(stamps.ToTrace().Head()))
            {
                yield return $"{path}: {channel.Description} has other times, {own.Description}, but was given those of {stamps.Description}.";
            }
        }
    }

    /// <summary>Leaves the arrays that clearly make up one recording, and asks if two readings are plausible.</summary>
    private List<NumericArray> Narrow(List<NumericArray> candidates)
    {
        if (candidates.Count == 1)
        {
            return candidates;
        }

        List<NumericArray> offered = [.. candidates.Intersect(owners.Signals)];
        if (offered.Count == 0)
        {
            throw new InvalidInputException($"{path} has times but no signal: {Workspace.List(candidates)}. Name the signal with --variable.");
        }

        int segments = CountSegments(offered);
        if (segments > 1 && options.Segment is null)
        {
            Acquisition.ChooseSegment(path, segments, options);
        }

        // FNFT's T, the first and the last time, goes with q.
        HashSet<long> timeLengths = [.. candidates.Intersect(owners.Times).Select(time => time.Length)];
        bool hasOnlyEnds = timeLengths.SetEquals([2]);
        List<NumericArray> signals = ArrayOwners.Prefer(offered, signal => timeLengths.Contains(signal.Length) || (hasOnlyEnds && signal.Leaf == "q"));
        if (options.Columns is not null || signals.TrueForAll(IsChannel))
        {
            return [.. signals.OrderBy(array => array.IsField ? "" : array.Name, StringComparer.OrdinalIgnoreCase)];
        }

        List<NumericArray> vectors = signals.FindAll(array => array.Imaginary is null);
        List<NumericArray>? reading = signals.Count == 1 ? signals : ColumnChoice.Pair(vectors, array => array.Label, options);
        if (TwoPolarizations(offered, signals) is { } both && (reading is null || reading.TrueForAll(both.Contains)))
        {
            // Where the times fit only one polarization, the other has a wrong length, and must not just be left out.
            both.ForEach(other => IqPairing.RequireSameLength($"{path}: {both[0].Description}", both[0].Length, other.Description, other.Length));
            reading = both;
        }

        if (reading is not null && !offered.Except(reading).OrderByDescending(other => other.Length).Take(MostRivals).Any(other => IsRival(other, reading)))
        {
            return reading;
        }

        bool isCurve = signals is [{ Leaf: "x" or "X", Imaginary: null } x, { Leaf: "y" or "Y" }] && x.Count == x.Length
            && TimeGuess.Fits(options, x.ToTrace().Head());
        return isCurve ? signals : throw Several(offered);
    }

    /// <summary>The arrays named as two polarizations, if the times fit one of them. A bare x and y are as often what was sent and received.</summary>
    private List<NumericArray>? TwoPolarizations(List<NumericArray> offered, List<NumericArray> timed)
    {
        List<NumericArray>? named = PolarizationNames.Find(offered, array => array.Label, array => array.Imaginary is not null);
        bool isInDoubt = named is [{ Leaf: "x" or "X" }, _] && !options.ExpectsTwoPolarizations;
        return named is not null && named.Exists(timed.Contains) && !isInDoubt ? named : null;
    }

    /// <summary>
    /// Whether another array of the same kind may be the recording, and not a spectrum, symbols or taps. That takes two of three signs: it
    /// is at least half as long, it is named as what was received, and it has a rate that is not that of the times.
    /// </summary>
    private bool IsRival(NumericArray other, List<NumericArray> reading)
    {
        NumericArray first = reading[0];
        bool isComplex = first.Imaginary is not null || reading.Count > 1;
        bool isAlike = other.Imaginary is not null || (!isComplex && (other.Real.Type.Kind == 'f' || first.Real.Type.Kind != 'f'));
        bool isLong = 2 * other.Length >= first.Length, isReceived = ReceivedName().IsMatch(other.Name) && !ReceivedName().IsMatch(first.Name);

        // Nft and FNFT both call the waveform q.
        return isAlike && (isLong || isReceived) && !IsMadeOf(other, reading)
            && ((isLong && isReceived && reading is not [{ Leaf: "q" }]) || HasAnotherStep(other, first));
    }

    /// <summary>Whether a complex array starts with the same numbers as I and Q, as after rx = I + 1i*Q.</summary>
    private static bool IsMadeOf(NumericArray whole, List<NumericArray> parts) => parts is [var i, var q] && whole.Column() is (var re, { } im)
        && re.Blocks().First().SequenceEqual(i.Column().Real.Blocks().First()) && im.Blocks().First().SequenceEqual(q.Column().Real.Blocks().First());

    // Steps that differ by a power of 1000 are the same step in two units.
    private bool HasAnotherStep(NumericArray other, NumericArray timed) =>
        owners.SettingsOf(other).Axis(2) is { } own && owners.TimeOf(timed, options) is { Length: > 2 } time
        && time.ToTrace().Head() is [var start, var next, ..]
        && Math.Abs(Math.IEEERemainder(Math.Log10((next.Value - start.Value) / own.Step), 3)) > SameStepDecades;

    [GeneratedRegex("^(?!.*(sym|bit|spec|fft)).*(rx|recv|receiv|record|capt|scope|meas|output|out$)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ReceivedName();

    private InvalidInputException Several(List<NumericArray> offered)
    {
        // Where no array is named as the times, one that rises evenly is offered for them.
        NumericArray? axis = owners.Times.Count > 0 ? null : offered.Take(MostRivals).FirstOrDefault(array =>
            offered.Exists(other => other != array && other.Length == array.Length) && ArrayOwners.IsAxis(array));
        List<NumericArray> signals = axis is null ? offered : offered.FindAll(array => array != axis && array.Length == axis.Length);
        string Example(params string[] names) => Hint.Flag("--variable", axis is null ? names : [axis.Name, .. names]);
        NumericArray one = ArrayOwners.Prefer(signals, array => array.Imaginary is not null).MaxBy(array => array.Length)!;
        string pair = signals.FindAll(array => array.Imaginary is null && array.Count == one.Length) is [var i, var q, ..]
            ? $", or I and Q, as in {Example(i.Name, q.Name)}"
            : "";
        List<NumericArray> alike = signals.FindAll(array => array.Count == one.Length && (array.Imaginary is null) == (one.Imaginary is null));
        int channels = one.Imaginary is null ? 4 : 2;
        bool hasThreeChannels = signals.Sum(array => array.Count != one.Length ? 0 : array.Imaginary is null ? 1 : 2) == 3;
        string ofTwo = alike.Count == channels ? $"If they are two polarizations, give {Example([.. alike.Select(array => array.Name)])}. "
            : hasThreeChannels ? "Two polarizations need four real arrays or two complex ones, not three channels. "
            : "";
        return new InvalidInputException($"{path} has several arrays: {Workspace.List(offered)}. {ofTwo}Choose one, as in {Example(one.Name)}{pair}.");
    }

    // Fields of a table, and the names that oscilloscopes give: Channel_1, CH2, C3.
    private static bool IsChannel(NumericArray array) => array.IsField || array.Name.Split('.', '/').Any(part =>
        part is [.., >= '0' and <= '9'] && part[..^1].TrimEnd(' ', '_').ToLowerInvariant() is "channel" or "chan" or "ch" or "c");

    [GeneratedRegex("Seg[0-9]+Data$")]
    private static partial Regex SegmentName();

    private void AddColumns(NumericArray array, List<Trace> traces)
    {
        long width = array.Count / array.Length;
        if (traces.Count + width > MaxColumns || array.Shape.Count(size => size > 1) > 2)
        {
            throw new InvalidInputException(
                $"{path}: {Workspace.List([array]).Trim()} is not a waveform. Save a vector, or a matrix of at most {MaxColumns} channels.");
        }

        Settings settings = owners.SettingsOf(array);
        if (settings is { Gain: not null, Length: { } announced } && array.Length < announced)
        {
            throw new InvalidInputException(
                $"{path}: '{InputFile.Excerpt(array.Name)}' has {array.Length} samples, not the {announced} announced. Save it again.");
        }

        // An oscilloscope's channel goes by the name of its struct or group.
        var label = new Label(width > 1 ? "" : settings.Gain is not null && array.Scope.Length > 0 ? array.Scope.Split('/')[^1] : array.Leaf);
        label = label.Role is Role.Time or Role.MaybeTime or Role.Index ? label with { Role = Role.Unknown } : label;
        TimeAxis? stated = settings.Axis(array.Length);
        for (long k = 0; k < width; k++)
        {
            var (re, im) = array.Column(k);
            double? gain = re.Type.Kind != 'f' ? settings.Gain : null;
            re = gain is null ? re : re with { Gain = gain.Value, Offset = settings.Offset ?? 0 };
            int position = traces.Count == 0 ? 1 : traces[^1].Position + 1;
            string description = (width > 1 ? $"column {position} of " : "") + array.Description;
            traces.Add(new Trace(position, label, re, im, stated) { Description = gain is null ? description : $"{description} in volts" });
            arrayOf[traces[^1]] = array;
        }
    }
}
