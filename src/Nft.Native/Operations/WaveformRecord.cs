using System.Runtime.InteropServices;
using Nft.Native.Values;

namespace Nft.Native.Operations;

/// <summary>A field, which is a signal for each polarization, as a record.</summary>
internal static class WaveformRecord
{
    // Times may have been through single precision or seven printed digits, but none may be missing.
    private const double TimeRounding = 1e-6, LargestShareOfStep = 0.05;

    public static Record Write(Signal[] field) => new()
    {
        { "q", Components.Of(field[0].Samples, field[^1].Samples, field.Length) },
        { "t", ImmutableCollectionsMarshal.AsArray(field[0].Grid.Values()) },
        { "diagnostics", DiagnosticsRecord.Write(field[0].Diagnostics) },
    };

    public static Signal[] Read(Argument input)
    {
        Fields fields = input.AsFields();
        Argument samples = fields.Required("q");
        Grid grid = ReadTimes(fields.Required("t"));
        fields.RefuseOthers("diagnostics", "reading", "notes");
        var (x, y) = samples.AsComponents(grid.Count);
        return FieldTransforms.Adopt(grid, y is null ? [x] : [x, y]);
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
}
