using Nft.Fiber;
using Nft.Modem;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>Finds the transmitter that launches the configured power, from a sample of frames that does not depend on the seed.</summary>
/// <param name="Transmitter">The transmitter.</param>
/// <param name="Sample">The sample as launched, in √W: a whole number of blocks.</param>
internal sealed record PowerCalibration(Transmitter Transmitter, Complex[][] Sample)
{
    private const int MaxTrials = 10;

    /// <summary>In the logarithm of the power: 0.02 dB.</summary>
    private const double Precision = 0.0046;

    /// <summary>Adjusts the context's energy by the secant method. What no energy reaches is left to the transmitter's gain.</summary>
    public static PowerCalibration Run(LinkDesign design, RunContext run)
    {
        SchemeContext context = design.FirstContext(run.Cancellation);
        var (best, bestMiss) = Measure(context, 1);
        double miss = bestMiss, slope = 1;
        for (int trial = 1; trial < MaxTrials && Math.Abs(miss) > Precision && slope > 0.1; trial++)
        {
            double step = Math.Clamp(-miss / slope, -2, 2);
            context = context with { Energy = context.Energy * Math.Exp(step) };
            var (candidate, next) = Measure(context, trial + 1);
            (slope, miss) = ((next - miss) / step, next);
            if (Math.Abs(miss) < Math.Abs(bestMiss))
            {
                (best, bestMiss) = (candidate, miss);
            }
        }

        if (Math.Abs(bestMiss) <= Precision)
        {
            return best;
        }

        double gain = Math.Exp(-bestMiss / 2);
        Complex[][] amplified = [.. best.Sample.Select(stream => Array.ConvertAll(stream, sample => sample * gain))];
        return new(new Transmitter(design, best.Transmitter.Scheme, gain), amplified);

        (PowerCalibration, double) Measure(SchemeContext candidate, int trial)
        {
            var transmitter = new Transmitter(design, new LinkScheme(design, candidate), 1);
            Complex[][] sample = Launch(transmitter, design, run, $"Setting the launch power, trial {trial}");
            double measured = sample.Energy() / sample[0].Length;
            return measured > 0 && double.IsFinite(measured)
                ? (new PowerCalibration(transmitter, sample), Math.Log(measured / design.Physics.LaunchPower))
                : throw new InvalidInputException("The transmitter launches no power. Check the scheme and transmitter.bandwidthGHz.");
        }
    }

    private static Complex[][] Launch(Transmitter transmitter, LinkDesign design, RunContext run, string phase)
    {
        FrameLayout layout = design.Layout;
        int carriers = transmitter.Scheme.Carriers.Count;
        int blocks = (Math.Clamp(1024 / carriers, 1, 32) + layout.BlockFrames - 1) / layout.BlockFrames, frames = blocks * layout.BlockFrames;
        int[] labels = DealLabels(transmitter.Scheme.Carriers, frames);
        Complex[][] sample = Fields.Zeros(design.Polarizations, frames * layout.Samples);
        transmitter.Write(frames, frame => transmitter.Scheme.ToSymbols(labels.AsSpan(frame * carriers, carriers)), sample, 0, run, phase);
        transmitter.Shape(sample);
        return sample;
    }

    /// <summary>Labels whose energies follow their constellations closely, so that a small sample has the power of a long run.</summary>
    private static int[] DealLabels(IReadOnlyList<Constellation> carriers, int frames)
    {
        var random = new RandomStream(0, RandomPurpose.Calibration, 0);
        var labels = new int[frames * carriers.Count];
        foreach (var group in Enumerable.Range(0, carriers.Count).GroupBy(k => carriers[k]))
        {
            // With few carriers, which may differ in energy as solitons do, each gets a whole deck of its own.
            int size = group.Key.Points.Length;
            int[] byEnergy = [.. Enumerable.Range(0, size).OrderBy(label => group.Key.Points[label].Norm())];
            foreach (int[] hand in group.Chunk(frames % size == 0 ? 1 : carriers.Count))
            {
                int[] places = [.. hand.SelectMany(k => Enumerable.Range(0, frames).Select(frame => frame * carriers.Count + k)).OrderBy(_ => random.Next())];
                for (int i = 0; i < places.Length; i++)
                {
                    labels[places[i]] = byEnergy[(int)((i + 0.5) * size / places.Length)];
                }
            }
        }

        return labels;
    }
}
