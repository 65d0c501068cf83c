using System.Runtime.CompilerServices;
using Nft.Potentials;
using Nft.Scattering;
using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Solitons;

/// <summary>The Jost solutions of a seed in double precision, from the forward transform's panels.</summary>
internal sealed unsafe class SeedSolutions : IJostSolutions
{
    private readonly Complex[] eigenvalues;
    private readonly Direction[] directions;
    private readonly SeedSweep[] fromLeft, fromRight;
    private readonly Interval support;
    private readonly double firstTime, step;
    private readonly int firstInside, lastInside, leadPanels, panelsPerStep, panels;

    /// <param name="scratch">Holds the solutions.</param>
    /// <param name="seed">The potential.</param>
    /// <param name="eigenvalues">λ as the seed sees it.</param>
    /// <param name="directions">The solitons' polarizations, where there are two.</param>
    /// <param name="times">The times, from the seed's origin.</param>
    /// <param name="tolerance">The error allowed in the solutions.</param>
    /// <param name="workers">The threads.</param>
    public SeedSolutions(Scratch scratch, Potential seed, Complex[] eigenvalues, Direction[] directions, EvenTimes times, double tolerance, Workers workers)
    {
        (this.directions, Components) = (directions, seed.Polarizations + 1);
        (this.eigenvalues, support, firstTime, step) = (eigenvalues, seed.Support, times.First, times.Step);
        var band = new Interval(eigenvalues[0].Real, eigenvalues[0].Real);
        foreach (Complex eigenvalue in eigenvalues)
        {
            band = new(Math.Min(band.Low, eigenvalue.Real), Math.Max(band.High, eigenvalue.Real));
        }

        double height = eigenvalues[0].Imaginary, width = 0.7 * seed.ShortestPeriod(band, height, tolerance);
        (firstInside, int end) = times.Inside(support);
        (lastInside, PanelWidth) = (end - 1, width);
        var inside = firstInside <= lastInside
            ? new Interval(firstTime + firstInside * step, firstTime + lastInside * step)
            : new Interval(support.Low, support.Low);
        PanelRun[] lead = PanelRun.Cover(seed, support with { High = inside.Low }, width);
        PanelRun[] trail = PanelRun.Cover(seed, support with { Low = inside.High }, width);
        leadPanels = PanelRun.Total(lead);
        panelsPerStep = firstInside < lastInside ? PanelRun.CountFor(step, width) : 0;
        PanelRun[] runs = firstInside < lastInside
            ? [.. lead, new(inside, panelsPerStep * (lastInside - firstInside)), .. trail]
            : [.. lead, .. trail];
        var chain = new PanelChain(scratch, seed, runs, band, height, tolerance);
        (panels, Error) = (chain.Panels, chain.Error);

        int batches = (eigenvalues.Length + Simd.MaxLanes - 1) / Simd.MaxLanes;
        (fromLeft, fromRight) = (new SeedSweep[batches], new SeedSweep[batches]);
        for (int batch = 0; batch < batches; batch++)
        {
            fromLeft[batch] = new(scratch, chain, seed.Polarizations, fromRight: false);
            fromRight[batch] = new(scratch, chain, seed.Polarizations, fromRight: true);
        }

        workers.For(2 * batches, 500.0 * seed.Polarizations * batches * panels, job =>
        {
            int first = job / 2 * Simd.MaxLanes;
            SeedSweep sweep = (job % 2 == 1 ? fromRight : fromLeft)[job / 2];
            sweep.Run(eigenvalues.AsSpan(first, Math.Min(Simd.MaxLanes, eigenvalues.Length - first)), directions.AsSpan(Math.Min(first, directions.Length)));
        });
    }

    /// <summary>The error from the panels' steps, which is smooth in λ.</summary>
    public double Error { get; }

    /// <summary>One more than the polarizations.</summary>
    public int Components { get; }

    /// <summary>A time in which the solutions turn less than once.</summary>
    public double PanelWidth { get; }

    /// <summary>The relative error from rounding, which differs from one eigenvalue to the next.</summary>
    public double Rounding(int k) => double.Hypot(2e-16 * Math.Sqrt(panels), Components > 2 ? directions[k].Rounding : 0);

    /// <summary>The logarithm of the seed's a at an eigenvalue.</summary>
    public Complex LogA(int k)
    {
        var (batch, lane) = Math.DivRem(k, Simd.MaxLanes);
        double* end = fromLeft[batch].Rows(panels) + lane;
        return Complex.Log(new Complex(end[0], end[Simd.MaxLanes])) + Math.Log(2) * fromLeft[batch].Exponent(panels, lane);
    }

    [MethodImpl(Simd.Hot)]
    public void Fill(int k, int firstIndex, int stride, double* rows)
    {
        var (batch, lane) = Math.DivRem(k, Simd.MaxLanes);
        SeedSweep phi = fromLeft[batch], psi = fromRight[batch];
        int vector = Components * Simd.ComplexRow;
        for (int i = 0; i < Simd.MaxLanes; i++, rows++)
        {
            int index = firstIndex + i * stride;
            double time = firstTime + index * step;
            bool outside = index < firstInside || index > lastInside;
            int boundary = !outside ? leadPanels + (index - firstInside) * panelsPerStep : time < support.Center ? 0 : panels;
            double* left = phi.Rows(boundary) + lane, right = psi.Rows(boundary) + lane;
            for (int row = 0; row < vector; row += Simd.ComplexRow)
            {
                (rows[row], rows[row + Simd.MaxLanes]) = (left[row], left[row + Simd.MaxLanes]);
                (rows[vector + row], rows[vector + row + Simd.MaxLanes]) = (right[row], right[row + Simd.MaxLanes]);
            }

            if (outside)
            {
                // Past the support, the components that have been scattered decay freely.
                double distance = Math.Max(0, boundary == 0 ? support.Low - time : time - support.High);
                double decay = 2 * distance * eigenvalues[k].Imaginary;
                Complex gain = decay > 50 ? 0 : Complex.FromPolarCoordinates(Math.Exp(-decay), 2 * distance * eigenvalues[k].Real);
                var (first, end) = boundary == 0 ? (2 * vector - Simd.ComplexRow, 2 * vector) : (Simd.ComplexRow, vector);
                for (int row = first; row < end; row += Simd.ComplexRow)
                {
                    Complex value = gain * new Complex(rows[row], rows[row + Simd.MaxLanes]);
                    (rows[row], rows[row + Simd.MaxLanes]) = (value.Real, value.Imaginary);
                }
            }

            int excess = phi.Exponent(boundary, lane) - psi.Exponent(boundary, lane);
            for (int row = 0; excess != 0 && row < vector; row += Simd.MaxLanes)
            {
                ref double value = ref rows[(excess < 0 ? 0 : vector) + row];
                value = Math.ScaleB(value, -Math.Abs(excess));
            }
        }
    }
}
