using System.Runtime.InteropServices;
using Nft.Native.Values;
using Nft.Pipeline.Recordings;

namespace Nft.Native.Operations;

/// <summary>A signal of one or two polarizations, and its record.</summary>
/// <param name="X">The only polarization, or the first.</param>
/// <param name="Dual">Both polarizations, if there are two.</param>
internal sealed record Waveform(Signal X, DualSignal? Dual = null)
{
    // Times may have been through single precision or seven printed digits, but none may be missing.
    private const double TimeRounding = 1e-6, LargestShareOfStep = 0.05;

    public Waveform(DualSignal dual)
        : this(dual.X, dual)
    {
    }

    public static Waveform Of(Recording recording) => recording.Y is null ? new(recording.ToSignal()) : new(recording.ToDualSignal());

    public static Waveform Read(Argument input)
    {
        Fields fields = input.AsFields();
        Argument samples = fields.Required("q");
        Grid grid = ReadTimes(fields.Required("t"));
        fields.RefuseOthers("diagnostics", "reading", "notes");
        var (x, y) = samples.AsComponents(grid.Count);
        return y is null ? new(Signal.Adopt(grid, x)) : new(DualSignal.Adopt(grid, x, y));
    }

    public static Grid ReadTimes(Argument argument)
    {
        ReadOnlySpan<double> times = argument.AsReals();
        Require.AtMost(times.Length, Limits.Samples, "times");
        Require.Finite(times, "time");
        if (times is not [var first, .., var last] || last <= first)
        {
            throw new InvalidInputException("t must hold at least 2 times, and they must increase.");
        }

        var grid = new Grid(first, last, times.Length);
        double step = grid.Step;
        double slack = Math.Min(TimeRounding * Math.Max(Math.Abs(first), Math.Abs(last)), LargestShareOfStep * step);
        for (int i = 1; i < times.Length; i++)
        {
            if (Math.Abs(times[i] - (first + i * step)) > slack)
            {
                throw new InvalidInputException(FormattableString.Invariant(
                    $"t must be evenly spaced, but it has {times[i]} where even steps from {first} to {last} give {grid[i]}. Resample the signal."));
            }
        }

        return grid;
    }

    public Recording ToRecording() => Dual is null ? Recording.Of(X) : Recording.Of(Dual);

    public Record ToRecord() => new()
    {
        { "q", Dual is null ? Components.Of(X.Samples) : Components.Of(Dual.X.Samples, Dual.Y.Samples, 2) },
        { "t", ImmutableCollectionsMarshal.AsArray(X.Grid.Values()) },
        { "diagnostics", DiagnosticsRecord.Write(Dual?.Diagnostics ?? X.Diagnostics) },
    };
}
