using Nft.Pipeline.Files;

namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>Finds the waveform and its times among the arrays of a workspace.</summary>
internal static class ArrayChoice
{
    private const int MaxColumns = 64;

    public static Recording Open(Workspace workspace, ReadOptions options, long limit)
    {
        string path = workspace.Path;
        List<NumericArray> all = workspace.Arrays.FindAll(array => !array.IsText && array.Count > 1);
        if (all.Count == 0)
        {
            throw new InvalidInputException($"{path} has no array of 2 or more numbers. Save the waveform as a plain numeric array.");
        }

        all = options.Segment is { } segment ? workspace.FindSegment(all, segment) : all;
        List<NumericArray> times = all.FindAll(IsTime), chosen;
        if (options.Variable?.Split(',', StringSplitOptions.TrimEntries) is { } names)
        {
            chosen = [.. names.SelectMany(name => Narrow(path, workspace.Find(name, all), options)).Distinct()];
            bool startsWithTime = (chosen.Count == 3 && names.Length == 3) || (chosen.Count > 1 && IsTime(chosen[0]));
            times = startsWithTime ? [chosen[0]] : [.. times.Except(chosen)];
            chosen.RemoveAll(times.Contains);
        }
        else
        {
            chosen = Narrow(path, all, options);
            times.RemoveAll(chosen.Contains);
        }

        var channels = new List<Channel>();
        Channel? time = null;
        if (TimeOf(path, chosen[0], times, options) is { } stamps)
        {
            // Beside a matrix, the columns keep their numbers.
            time = new Channel(chosen[0].Count > chosen[0].Length ? 0 : 1, new Label(stamps.Leaf), stamps.Column().Real, null, null);
            channels.Add(time);
        }

        chosen.ForEach(array => AddColumns(workspace, array, channels));
        bool mayBeTime = chosen[0].Count > chosen[0].Length || chosen[0].IsField || chosen[0].Leaf is "x" or "X" || options.Variable is not null;
        if (time is null && channels is [{ Stated: null, Label.Role: Role.Unknown } first, _, ..] && mayBeTime && first.LooksLikeTime(options))
        {
            time = first;
        }

        return Channel.Assemble(path, channels, time, options, limit);
    }

    private static bool IsTime(NumericArray array) =>
        array.Imaginary is null && array.Count == array.Length && new Label(array.Leaf).Role == Role.Time;

    // Infiniium names the segments of a channel "Channel 1 Seg2Data".
    private static List<NumericArray> FindSegment(this Workspace workspace, List<NumericArray> all, int segment)
    {
        List<NumericArray> found = all.FindAll(array => array.Name.EndsWith($"Seg{segment}Data", StringComparison.Ordinal));
        return found.Count > 0 ? found : segment == 1 ? all : throw new InvalidInputException($"{workspace.Path} has no segment {segment}.");
    }

    /// <summary>Leaves the arrays that clearly make up one recording.</summary>
    private static List<NumericArray> Narrow(string path, List<NumericArray> arrays, ReadOptions options)
    {
        List<NumericArray> signals = arrays.Count == 1 ? arrays : arrays.FindAll(array => !IsTime(array));
        if (signals.Exists(array => array.Name.EndsWith("Seg2Data", StringComparison.Ordinal)) && options.Segment is null && signals.Count > 1)
        {
            throw new InvalidInputException($"{path} holds several segments, each from its own trigger. Choose one with --segment.");
        }

        List<NumericArray> timed = signals.FindAll(signal => arrays.Exists(time => time.Length == signal.Length && IsTime(time)));
        signals = timed.Count > 0 ? timed : signals;
        if (signals.Count == 1 || (signals.Count > 1 && (options.Columns is not null || signals.TrueForAll(IsChannel))))
        {
            return [.. signals.OrderBy(array => array.IsField ? "" : array.Name, StringComparer.OrdinalIgnoreCase)];
        }

        List<NumericArray> Having(Role role) => signals.FindAll(array => array.Imaginary is null && new Label(array.Leaf).Role == role);
        if (Having(Role.InPhase) is [var inPhase] && Having(Role.Quadrature) is [var quadrature])
        {
            return [inPhase, quadrature];
        }

        return signals is [{ Leaf: "x" or "X" } x, { Leaf: "y" or "Y" }] && x.Imaginary is null && x.Count == x.Length
            && new Channel(1, new Label(""), x.Column().Real, null, null).LooksLikeTime(options)
            ? signals
            : throw new InvalidInputException(
                $"{path} has several arrays: {Workspace.List(arrays)}. Choose one with --variable NAME, or I and Q with --variable I,Q.");
    }

    // Fields of a table, and the names that oscilloscopes give: Channel_1, CH2, C3.
    private static bool IsChannel(NumericArray array) => array.IsField || array.Name.Split('.', '/').Any(part =>
        part is [.., >= '0' and <= '9'] && part[..^1].TrimEnd(' ', '_').ToLowerInvariant() is "channel" or "chan" or "ch" or "c");

    private static NumericArray? TimeOf(string path, NumericArray signal, List<NumericArray> times, ReadOptions options)
    {
        // Two values are the first and the last time, as in FNFT's T.
        List<NumericArray> fitting = times.FindAll(time => time.Length == signal.Length);
        fitting = fitting.Count > 0 ? fitting : times.FindAll(time => time.Length == 2);
        fitting = fitting.FindAll(time => time.Scope == signal.Scope) is [_, ..] beside ? beside : fitting;
        if (fitting.Count > 1 && options.SampleRate is null)
        {
            throw new InvalidInputException($"{path} has several time arrays: {Workspace.List(fitting)}. Choose one with --variable TIME,SIGNAL.");
        }

        // A lone time array of the wrong length is kept, to be reported.
        return fitting.Count == 1 ? fitting[0] : options.SampleRate is null && times is [{ Leaf: "t" or "time" } only] ? only : null;
    }

    private static void AddColumns(Workspace workspace, NumericArray array, List<Channel> channels)
    {
        long width = array.Count / array.Length;
        if (width > MaxColumns || array.Shape.Count(size => size > 1) > 2 || channels.Count > 16 * MaxColumns)
        {
            throw new InvalidInputException(
                $"{workspace.Path}: {Workspace.List([array]).Trim()} is not a waveform. Save a vector, or a matrix of at most {MaxColumns} channels.");
        }

        Settings? settings = workspace.SettingsOf(array);
        if (settings is { Gain: not null, Length: { } announced } && array.Length < announced)
        {
            throw new InvalidInputException(
                $"{workspace.Path}: '{InputFile.Excerpt(array.Name)}' has {array.Length} samples, not the {announced} announced. Save it again.");
        }

        // An oscilloscope's channel goes by the name of its struct or group.
        string name = width > 1 ? "" : settings?.Gain is not null && array.Scope.Length > 0 ? array.Scope.Split('/')[^1] : array.Leaf;
        for (long k = 0; k < width; k++)
        {
            var (re, im) = array.Column(k);
            re = re.Type.Kind != 'f' && settings?.Gain is { } gain ? re with { Gain = gain, Offset = settings.Offset ?? 0 } : re;
            channels.Add(new Channel(channels.Count == 0 ? 1 : channels[^1].Position + 1, new Label(name), re, im, settings?.Axis(array.Length)));
        }
    }
}
