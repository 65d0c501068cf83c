using Nft.Fiber;
using Nft.Fourier;
using Nft.Pipeline.Configuration;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>The split steps of a link, chosen once on a block of typical frames so that all blocks take the same.</summary>
/// <param name="StepsPerSpan">The fourth-order steps in a span.</param>
/// <param name="Error">The relative RMS error of the received field.</param>
/// <param name="EdgeShare">The largest share of the power found in the outer tenth of the simulated band.</param>
/// <param name="LaunchedEdgeShare">The share that is there from the start.</param>
internal sealed record StepPlan(int StepsPerSpan, double Error, double EdgeShare, double LaunchedEdgeShare)
{
    /// <summary>Samples times steps of one block, past which the search gives up: about half a second.</summary>
    private const double MaxWork = 1e7;

    public static StepPlan Choose(ChannelConfig channel, LinkPhysics physics, double timeStep, Complex[][] block, RunContext run)
    {
        // Distributed noise enters between steps, so it needs several even where the field does not.
        int least = physics.Fiber.Span.HasDistributedNoise ? 4 : 1;
        double spans = Math.Max(1, physics.LengthKm / physics.Fiber.Span.Length), most = Math.Max(16, MaxWork / (spans * Math.Max(block[0].Length, 2048)));
        int steps = physics.RealFiber.WholeSteps(channel.StepsPerSpan ?? least);
        double edgeShare = 0;
        for (Complex[] coarse = Solve(steps); ; steps *= 2)
        {
            Complex[] fine = Solve(2 * steps);
            double error = Math.Sqrt(fine.Zip(coarse, (x, y) => (x - y).Norm()).Sum() / fine.Sum(x => x.Norm()));
            if (error <= channel.Tolerance || channel.StepsPerSpan is not null || steps >= most)
            {
                return new StepPlan(steps, error, edgeShare, LaunchedShare(block));
            }

            coarse = fine;
        }

        Complex[] Solve(int stepsPerSpan)
        {
            using var scratch = Scratch.Open();
            ComplexBuffer[] field = Fields.Load(scratch, block);
            edgeShare = 0;
            string phase = $"Choosing the split steps, with {stepsPerSpan} a span";
            var line = new FiberLine(physics.Fiber, physics.LengthKm, block[0].Length, timeStep, stepsPerSpan)
            {
                Progress = share => run.Status?.Invoke(share, phase),
            };
            line.Propagate(field, null, spectra => edgeShare = Math.Max(edgeShare, ShareAtEdge(spectra)), run.Cancellation);
            return [.. field.ToArrays().SelectMany(samples => samples)];
        }
    }

    private static double LaunchedShare(Complex[][] block)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer[] spectra = Fields.Load(scratch, block);
        spectra.ForEach(Fft.Forward);
        return ShareAtEdge(spectra);
    }

    private static double ShareAtEdge(ComplexBuffer[] spectra) =>
        spectra.Sum(spectrum => Elementwise.Measure(spectrum.Slice(spectrum.Length * 9 / 20, spectrum.Length / 10)).Energy)
        / spectra.Sum(spectrum => Elementwise.Measure(spectrum).Energy);
}
