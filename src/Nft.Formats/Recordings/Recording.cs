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

    public TimeAxis Time { get; private init; }

    public long Count => Time.Count;

    /// <summary>In Hz, or per unit of normalized time.</summary>
    public double SampleRate => Time.SampleRate;

    /// <summary>The second polarization, at the same times; null if there is none.</summary>
    public Recording? Y { get; init; }

    public int Polarizations => Y is null ? 1 : 2;

    /// <summary>That of the array that holds its <see cref="Rows"/>.</summary>
    public long[] Shape => Y is null ? [Count] : [Count, 2];

    /// <summary>Each polarization as a recording of its own.</summary>
    public Recording[] Modes => Y is null ? [this] : [this with { Y = null }, Y];

    /// <summary>Whether the file had one real channel for each polarization, so that every imaginary part is 0.</summary>
    public bool IsReal { get; init; }

    /// <summary>What the user should be told about how the file was read.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>What was read and how; null for a recording that is not from a file.</summary>
    public RecordingSource? Source { get; init; }

    /// <summary>The channels as the file has them, before any conditioning.</summary>
    public Recording Raw { get => field ?? this; private init; }

    public bool IsConditioned => !ReferenceEquals(Raw, this);

    /// <summary>All that was chosen in reading it, in one line; null for a recording that is not from a file.</summary>
    public string? Reading => Source?.Describe(Time, Y?.Source);

    /// <summary>That line and the notes, for results to keep.</summary>
    public string? ReadingWithNotes => Notes.Count == 0 ? Reading : $"{Reading}. {string.Join(' ', Notes)}";

    public static Recording Of(Signal signal) => new(
        TimeAxis.FromEnds(signal.Grid.First, signal.Grid.Last, signal.Grid.Count), ImmutableCollectionsMarshal.AsArray(signal.Samples)!);

    public static Recording Of(DualSignal signal) => Of([signal.X, signal.Y]);

    /// <summary>From one signal for each polarization.</summary>
    public static Recording Of(Signal[] field) => field.Length == 1 ? Of(field[0]) : Of(field[0]) with { Y = Of(field[1]) };

    /// <summary>
    /// Reads one polarization from the start, anew on each call. A block is valid until the next is asked for. Every value is finite;
    /// damage that opening could not see is an <see cref="InvalidInputException"/> here.
    /// </summary>
    public IEnumerable<ReadOnlyMemory<Complex>> Blocks() => Y is not null ? throw OneAtATime() : blocks is null ? Slices(samples!) : blocks();

    /// <summary>As <see cref="Blocks"/>, with the polarizations of each sample side by side.</summary>
    public IEnumerable<ReadOnlyMemory<Complex>> Rows() => Y is null ? Blocks() : PolarizationPairing.Weave(Modes[0], Y);

    /// <summary>Does the same to each polarization.</summary>
    public Recording Each(Func<Recording, Recording> change) => Y is null ? change(this) : PolarizationPairing.Of(change(Modes[0]), change(Y));

    public Recording Noting(IEnumerable<string> notes) => this with { Notes = [.. Notes, .. notes] };

    /// <summary>Notes which of a file's segments this is. Null stands for a file that has none.</summary>
    public Recording InSegment(int? segment, long count) =>
        segment is null ? this : this with { Source = Source! with { Segment = segment, Segments = (int)Math.Min(count, int.MaxValue) } };

    /// <summary>Other samples at the same times, which a step of conditioning makes from these. The step is told to the user, if it has words.</summary>
    public Recording Then(string? step, Func<IEnumerable<ReadOnlyMemory<Complex>>> changed) => Y is not null ? throw OneAtATime() : new(Time, changed)
    {
        IsReal = IsReal,
        Notes = Notes,
        Source = Source is null || step is null ? Source : Source with { Steps = [.. Source.Steps, step] },
        Raw = Raw,
    };

    /// <summary>All samples at once. The caller checks <see cref="Count"/> first.</summary>
    public Signal ToSignal() => Y is null
        ? Signal.Adopt(new Grid(Time.First, Time.Last, checked((int)Count)), samples ?? Collect())
        : throw OneAtATime();

    /// <summary>As <see cref="ToSignal"/>, for a recording of two polarizations.</summary>
    public DualSignal ToDualSignal() => new(Modes[0].ToSignal(), Modes[1].ToSignal());

    /// <summary>As <see cref="ToSignal"/>, with one signal for each polarization.</summary>
    public Signal[] ToField() => Y is null ? [ToSignal()] : [Modes[0].ToSignal(), Y.ToSignal()];

    /// <summary>The same samples at other times.</summary>
    public Recording At(TimeAxis time) => this with { Time = time };

    private static InvalidOperationException OneAtATime() => new("This recording has two polarizations. Take each of its modes.");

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
