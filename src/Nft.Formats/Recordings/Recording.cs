using System.Runtime.InteropServices;

namespace Nft.Pipeline.Recordings;

/// <summary>A waveform of any length, as a stream of blocks. Readers return one and writers take one. It holds no file open.</summary>
internal sealed record Recording
{
    /// <summary>The samples in a block of the readers.</summary>
    public const int BlockLength = 1 << 14;

    private readonly Func<IEnumerable<ReadOnlyMemory<Complex>>>? blocks;
    private readonly Complex[]? samples;

    /// <summary>A recording whose blocks, of any sizes, add up to the count of <paramref name="time"/>.</summary>
    public Recording(TimeAxis time, Func<IEnumerable<ReadOnlyMemory<Complex>>> blocks) => (Time, this.blocks) = (time, blocks);

    /// <summary>A recording in memory. The array is not copied.</summary>
    public Recording(TimeAxis time, Complex[] samples) => (Time, this.samples) = (time, samples);

    public TimeAxis Time { get; }

    public long Count => Time.Count;

    /// <summary>In Hz, or per unit of normalized time.</summary>
    public double SampleRate => Time.SampleRate;

    /// <summary>Whether the file had one real channel, so that every imaginary part is 0.</summary>
    public bool IsReal { get; init; }

    /// <summary>What the user should be told about how the file was read.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>What was read and how; null for a recording that is not from a file.</summary>
    public RecordingSource? Source { get; init; }

    /// <summary>The channels as the file has them, before any conditioning.</summary>
    public Recording Raw { get => field ?? this; private init; }

    public bool IsConditioned => !ReferenceEquals(Raw, this);

    /// <summary>All that was chosen in reading it, in one line; null for a recording that is not from a file.</summary>
    public string? Reading => Source?.Describe(Time);

    /// <summary>That line and the notes, for results to keep.</summary>
    public string? ReadingWithNotes => Notes.Count == 0 ? Reading : $"{Reading}. {string.Join(' ', Notes)}";

    public static Recording Of(Signal signal) => new(
        TimeAxis.FromEnds(signal.Grid.First, signal.Grid.Last, signal.Grid.Count), ImmutableCollectionsMarshal.AsArray(signal.Samples)!);

    /// <summary>
    /// Reads from the start, anew on each call. A block is valid until the next is asked for. Every value is finite;
    /// damage that opening could not see is an <see cref="InvalidInputException"/> here.
    /// </summary>
    public IEnumerable<ReadOnlyMemory<Complex>> Blocks() => blocks is null ? Slices(samples!) : blocks();

    public Recording Noting(IEnumerable<string> notes) => this with { Notes = [.. Notes, .. notes] };

    public Recording InSegment(int? segment) => this with { Source = Source! with { Segment = segment } };

    /// <summary>Other samples at the same times, which a step of conditioning makes from these. The step is told to the user, if it has words.</summary>
    public Recording Then(string? step, Func<IEnumerable<ReadOnlyMemory<Complex>>> changed) => new(Time, changed)
    {
        IsReal = IsReal,
        Notes = Notes,
        Source = Source is null || step is null ? Source : Source with { Steps = [.. Source.Steps, step] },
        Raw = Raw,
    };

    /// <summary>All samples at once. The caller checks <see cref="Count"/> first.</summary>
    public Signal ToSignal() => Signal.Adopt(new Grid(Time.First, Time.Last, checked((int)Count)), samples ?? Collect());

    private static IEnumerable<ReadOnlyMemory<Complex>> Slices(Complex[] all)
    {
        for (int start = 0; start < all.Length; start += BlockLength)
        {
            yield return all.AsMemory(start, Math.Min(BlockLength, all.Length - start));
        }
    }

    private Complex[] Collect()
    {
        Complex[]? all = null;
        int filled = 0;
        foreach (ReadOnlyMemory<Complex> block in Blocks())
        {
            // Allocating late spares the memory when a header overstates its data.
            all ??= GC.AllocateUninitializedArray<Complex>((int)Count);
            block.Span.CopyTo(all.AsSpan(filled));
            filled += block.Length;
        }

        return filled == Count ? all! : throw new InvalidOperationException($"A recording of {Count} samples gave {filled}.");
    }
}
