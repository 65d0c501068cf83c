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
    private readonly JostRecord[] fromLeft, fromRight;
    private readonly Interval support;
    private readonly double firstTime, step;
    private readonly int firstInside, lastInside, leadPanels, panelsPerStep, panels;

    /// <param name="scratch">Holds the solutions.</param>
    /// <param name="seed">The potential.</param>
    /// <param name="eigenvalues">λ as the seed sees it.</param>
    /// <param name="times">The times, from the seed's origin.</param>
    /// <param name="tolerance">The error allowed in the solutions.</param>
    /// <param name="workers">The threads.</param>
    public SeedSolutions(Scratch scratch, Potential seed, Complex[] eigenvalues, EvenTimes times, double tolerance, Workers workers)
    {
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
        (panels, Error, Rounding) = (chain.Panels, chain.Error, 2e-16 * Math.Sqrt(chain.Panels));

        int batches = (eigenvalues.Length + Simd.MaxLanes - 1) / Simd.MaxLanes;
        (fromLeft, fromRight) = (new JostRecord[batches], new JostRecord[batches]);
        for (int batch = 0; batch < batches; batch++)
        {
            (fromLeft[batch], fromRight[batch]) = (new(scratch, panels + 1), new(scratch, panels + 1));
        }

        workers.For(2 * batches, batches * chain.Cost, job =>
        {
            int first = job / 2 * Simd.MaxLanes;
            chain.Sweep(eigenvalues.AsSpan(first, Math.Min(Simd.MaxLanes, eigenvalues.Length - first)),
                job % 2 == 1, (job % 2 == 1 ? fromRight : fromLeft)[job / 2]);
        });
    }

    /// <summary>The error from the panels' steps, which is smooth in λ.</summary>
    public double Error { get; }

    /// <summary>The relative error from rounding, which differs from one eigenvalue to the next.</summary>
    public double Rounding { get; }

    /// <summary>A time in which the solutions turn less than once.</summary>
    public double PanelWidth { get; }

    /// <summary>The logarithm of the seed's a at an eigenvalue.</summary>
    public Complex LogA(int k) =>
        Complex.Log(fromLeft[k / Simd.MaxLanes].U(panels, k % Simd.MaxLanes))
            + Math.Log(2) * fromLeft[k / Simd.MaxLanes].Exponent(panels, k % Simd.MaxLanes);

    [MethodImpl(Simd.Hot)]
    public void Fill(int k, int firstIndex, int stride, double* rows)
    {
        var (batch, lane) = Math.DivRem(k, Simd.MaxLanes);
        for (int i = 0; i < Simd.MaxLanes; i++)
        {
            int index = firstIndex + i * stride;
            double time = firstTime + index * step;
            bool outside = index < firstInside || index > lastInside;
            int boundary = !outside ? leadPanels + (index - firstInside) * panelsPerStep : time < support.Center ? 0 : panels;
            double* left = fromLeft[batch].Rows(boundary) + lane, right = fromRight[batch].Rows(boundary) + lane;
            for (int row = 0; row < 4 * Simd.MaxLanes; row += Simd.MaxLanes)
            {
                rows[row + i] = left[row];
                rows[2 * Simd.ComplexRow + row + i] = right[row];
            }

            if (outside)
            {
                // Past the support, the component that has been scattered decays freely.
                double distance = Math.Max(0, boundary == 0 ? support.Low - time : time - support.High);
                double* scattered = rows + (boundary == 0 ? 3 : 1) * Simd.ComplexRow + i;
                double decay = 2 * distance * eigenvalues[k].Imaginary;
                Complex gain = decay > 50 ? 0 : Complex.FromPolarCoordinates(Math.Exp(-decay), 2 * distance * eigenvalues[k].Real);
                Complex value = gain * new Complex(scattered[0], scattered[Simd.MaxLanes]);
                (scattered[0], scattered[Simd.MaxLanes]) = (value.Real, value.Imaginary);
            }

            int excess = fromLeft[batch].Exponent(boundary, lane) - fromRight[batch].Exponent(boundary, lane);
            for (int row = 0; excess != 0 && row < 4 * Simd.MaxLanes; row += Simd.MaxLanes)
            {
                ref double value = ref rows[(excess < 0 ? 0 : 2 * Simd.ComplexRow) + row + i];
                value = Math.ScaleB(value, -Math.Abs(excess));
            }
        }
    }
}
