using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>One run of the split-step method, and what was seen of the working grid's limits on the way.</summary>
/// <param name="grid">The working grid.</param>
/// <param name="steps">The steps in each span.</param>
/// <param name="gap">As <see cref="WorkingGrid.WidestGap"/> gives it for the input.</param>
internal sealed class PropagationRun(WorkingGrid grid, int steps, double gap)
{
    // The outer tenth of the band, and the middle half of the padding, stand for what lies beyond them.
    private const double OuterBand = 0.1;

    private readonly List<double> farFields = [];

    public WorkingGrid Grid => grid;

    /// <summary>The steps in each span.</summary>
    public int Steps => steps;

    /// <summary>Each polarization at the end, on the working grid.</summary>
    public Complex[][] Field { get; private set; } = [];

    /// <summary>The largest field seen near the working grid's highest frequencies.</summary>
    public double Aliased { get; private set; }

    /// <summary>The largest field seen far out in the padding, from where it may come round into the window.</summary>
    public double Wrapped => farFields.DefaultIfEmpty().Max();

    /// <summary>The share of the way after which the field far out in the padding first passed a level.</summary>
    public double ShareUntil(double level) => (farFields.FindIndex(field => field > level) + 1.0) / farFields.Count;

    /// <summary>Propagates a signal. <paramref name="report"/> gets the share done.</summary>
    public PropagationRun Solve(Signal[] signal, FiberModel fiber, double distance, RandomStream? noise, Action<double> report,
        CancellationToken cancellation)
    {
        using var scratch = Scratch.Open();
        var field = new ComplexBuffer[signal.Length];
        for (int p = 0; p < field.Length; p++)
        {
            field[p] = grid.Load(scratch, signal[p].Samples.AsSpan());
        }

        double timeStep = signal[0].Grid.Step * grid.Period / grid.Length;
        var line = new FiberLine(fiber, distance, grid.Length, timeStep, steps, Splitting.SixthOrder) { NoiseBins = grid.Period };
        line.Propagate(field, noise, coefficients =>
        {
            Aliased = Math.Max(Aliased, coefficients.Max(PeakAtBandEdge));
            farFields.Add(coefficients.Max(PeakFarOut));
            report(Math.Min(1, farFields.Count / (double)FiberLine.Observations));
        }, cancellation);
        Field = field.ToArrays();
        return this;
    }

    /// <summary>The largest difference from a run on the same grid.</summary>
    public double DistanceTo(PropagationRun other)
    {
        using var scratch = Scratch.Open();
        return Fields.Load(scratch, Field).Zip(Fields.Load(scratch, other.Field), Elementwise.Distance).Max();
    }

    private double PeakAtBandEdge(ComplexBuffer coefficients)
    {
        // Mixing repeats the gaps of a spectrum, so its lines could step over a narrower zone unseen.
        double zone = Math.Clamp(gap * grid.Period / grid.Length, OuterBand, 0.99);
        return WorkingGrid.PeakAbove(coefficients, 1 - zone);
    }

    private double PeakFarOut(ComplexBuffer coefficients)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer field = scratch.Copy(coefficients, grid.Length);
        Fft.Backward(field);
        return Elementwise.Measure(field.Slice(grid.Length - 3 * grid.Outside / 4, grid.Outside / 2)).Peak;
    }
}
