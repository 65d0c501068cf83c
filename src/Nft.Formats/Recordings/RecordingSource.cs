namespace Nft.Pipeline.Recordings;

/// <summary>What a recording was read from, and what was done to it since.</summary>
/// <param name="File">The file, as the user named it.</param>
/// <param name="Channels">The one or two columns with the samples.</param>
internal sealed record RecordingSource(string File, IReadOnlyList<Column> Channels)
{
    /// <summary>The file of the second channel, if that is another.</summary>
    public string? SecondFile { get; init; }

    /// <summary>The segment, from 1, if the file has several.</summary>
    public int? Segment { get; init; }

    /// <summary>How many segments the file has.</summary>
    public int Segments { get; init; } = 1;

    /// <summary>The part of the file that was read, in words, if that is more than one segment.</summary>
    public string? Scope { get; init; }

    /// <summary>What the channels were taken for, if not for the signal, or for I and Q.</summary>
    public string? Meaning { get; init; }

    /// <summary>The other arrays of the file that could have been a signal.</summary>
    public string? Unread { get; init; }

    /// <summary>Each step of conditioning, in words.</summary>
    public IReadOnlyList<string> Steps { get; init; } = [];

    /// <summary>What the samples were multiplied by.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>The carrier that was taken off, in Hz or per unit of normalized time.</summary>
    public double? Carrier { get; init; }

    /// <summary>All that was chosen, in one line. <paramref name="y"/> is the source of a second polarization.</summary>
    public string Describe(TimeAxis time, RecordingSource? y = null)
    {
        string yFile = y?.File == File ? "" : $"{y?.File}: ";
        string channels = y is null ? DescribeChannels() : $"two polarizations, X from {DescribeChannels()}, Y from {yFile}{y.DescribeChannels()}";
        string times = FormattableString.Invariant($"{time.Count} times from {time.First:G7} in steps of {time.Step:G7}{(time.InSeconds ? " s" : "")}");
        string[] unread = Unread is null ? [] : [$"not read: {Unread}"];
        string segment = Scope is not null ? $"{Scope}, " : Segment is null ? "" : $"segment {Segment}, ";
        return string.Join("; ", [$"{segment}{channels}", $"{times} by {time.StatedBy}", .. Steps, .. unread]);
    }

    private string DescribeChannels()
    {
        string meaning = Meaning ?? (Channels.Count == 2 ? "I and Q" : Channels[0].IsComplex ? "a complex signal" : "a real signal");
        return string.Join(" and ", Channels.Select(Describe)) + (SecondFile is null ? "" : $" of {SecondFile}") + $" as {meaning}";
    }

    private static string Describe(Column channel) => channel.Label.PerAmplitude == 1
        ? channel.Description
        : FormattableString.Invariant($"{channel.Description} / {channel.Label.PerAmplitude:G6}");
}
