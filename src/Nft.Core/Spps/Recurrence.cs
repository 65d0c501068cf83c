using Nft.Potentials;
using Nft.Scattering;
using Nft.Vectors;

namespace Nft.Spps;

/// <summary>
/// The SPPS coefficients of the Jost solutions of one side: P' = qW, W' = -2sW - κq*·P + 4sV, with V the previous term's and W - V this
/// one's. q and P have a component for each polarization, and there are as many solutions, whose P start as the unit vectors.
/// </summary>
internal static unsafe class Recurrence
{
    private const int Nodes = GaussRule.Order, Row = Simd.ComplexRow;

    /// <summary>
    /// Fills the series at the far end of the panels. From the right, (W, P) is ψ exp(-iλt). From the left, (P, W) is φ exp(iλt) for one
    /// polarization; for two that is the cross product of the solutions' (-W, P).
    /// </summary>
    /// <param name="potential">The signal.</param>
    /// <param name="runs">Panels in whole groups.</param>
    /// <param name="fromRight">Whether to compute ψ, which takes κq*(-t) for q.</param>
    /// <param name="kappa">The sign of the nonlinearity.</param>
    /// <param name="map">The map from λ to z. The signal is shifted to its center with t = 0 at the far end of the panels.</param>
    /// <param name="series">For each solution in turn, the coefficients of P's components and then of W.</param>
    /// <param name="workers">The cancellation.</param>
    public static void Run(Potential potential, PanelRun[] runs, bool fromRight, int kappa, DiskMap map, ReadOnlySpan<ComplexBuffer> series,
        Workers workers)
    {
        using var scratch = Scratch.Open();
        int solutions = potential.Polarizations, rows = solutions + 1, terms = series[0].Length;

        // For each solution, rows of P and W for each term, whose last lanes hold what one group hands to the next.
        int length = (terms + 2 * Simd.MaxLanes) * rows * Row, last = Simd.Bits / 64 - 1;
        double* streams = scratch.Doubles(solutions * length);
        double* work = scratch.Doubles(TermSteps<TwoPolarizations>.WorkDoubles), times = scratch.Doubles(Nodes * Simd.MaxLanes);
        new Span<double>(streams, solutions * length).Clear();
        ComplexRows q = scratch.Rows(solutions, Nodes * Simd.MaxLanes);
        for (int solution = 0; solution < solutions; solution++)
        {
            streams[solution * (length + Row) + last] = 1;
        }

        double meeting = runs.Length == 0 ? 0 : fromRight ? runs[0].Span.Low : runs[^1].Span.High;
        for (int index = 0; index < runs.Length; index++)
        {
            PanelRun run = runs[fromRight ? runs.Length - 1 - index : index];
            for (int group = 0; group < run.Groups; group++)
            {
                workers.ThrowIfCanceled();
                FillTimes(run, group, fromRight, times);
                potential.Sample(times, q[0]);
                if (solutions == 2)
                {
                    potential.SampleSecond(times, q[1]);
                }

                foreach (ComplexBuffer component in q)
                {
                    Elementwise.Rotate(component, times, 2 * map.Center);
                    Elementwise.Modulate(component, Complex.FromPolarCoordinates(fromRight ? kappa : 1, -2 * map.Center * meeting), 0, 0, component);
                    if (fromRight)
                    {
                        Elementwise.Conjugate(component);
                    }
                }

                if (solutions == 1)
                {
                    Simd.Run(new TermSteps<OnePolarization>(q, run.Width, kappa, map.Scale, work, streams, length, terms));
                }
                else
                {
                    Simd.Run(new TermSteps<TwoPolarizations>(q, run.Width, kappa, map.Scale, work, streams, length, terms));
                }
            }
        }

        for (int index = 0; index < series.Length; index++)
        {
            ComplexBuffer target = series[index];
            double* term = streams + index / rows * length + index % rows * Row + last;
            for (int n = 0; n < terms; n++, term += rows * Row)
            {
                target[n] = new(term[0], term[Simd.MaxLanes]);
            }
        }
    }

    /// <summary>A row for each node of the Gauss rule, with the group's panels in the order in which they are passed.</summary>
    private static void FillTimes(PanelRun run, int group, bool fromRight, double* times)
    {
        double stride = fromRight ? -run.Width : run.Width;
        double start = (fromRight ? run.Span.High : run.Span.Low) + group * Simd.MaxLanes * stride;
        for (int node = 0; node < Nodes; node++)
        {
            Elementwise.FillRamp(new Span<double>(times + node * Simd.MaxLanes, Simd.MaxLanes), start + GaussRule.Nodes[node] * stride, stride);
        }
    }
}
