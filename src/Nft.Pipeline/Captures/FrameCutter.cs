using Nft.Fiber;
using Nft.Fourier;
using Nft.Modem.FrontEnd;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Links;
using Nft.Vectors;

namespace Nft.Pipeline.Captures;

/// <summary>Cuts the frames around a preamble out of a capture, a few at a time, and resamples them to the link's rate and units.</summary>
internal sealed class FrameCutter
{
    private const int LeastBatchSamples = 8192;

    /// <summary>A frame is dark if it has less than this share of the launch power above the noise.</summary>
    private const double DarkShare = 0.1;

    private readonly LinkDesign design;
    private readonly Pattern pattern;
    private readonly bool isReversed;
    private readonly StreamFilter? turnAround;
    private readonly PowerChange? powerChange;
    private readonly int margin, length, batchFrames;

    /// <summary><paramref name="isReversed"/> says that the fiber seems to run backward, which is undone here for a linear scheme.</summary>
    public FrameCutter(LinkPlan plan, Pattern pattern, bool isReversed)
    {
        (design, this.pattern, this.isReversed) = (plan.Design, pattern, isReversed);
        bool isLinear = plan.Scheme.Traits.IsLinear, changesPower = PowerChange.IsNeeded(plan);
        turnAround = isReversed && isLinear
            ? new StreamFilter(design.Layout.TimeStep, frequency => design.Physics.Fiber.Dispersion(frequency, 2 * design.Physics.LengthKm))
            : null;

        // The filters take a batch as periodic, and the margins keep its seam away from the frames.
        int fiberPasses = (isLinear || design.Layout.Margin > 0 ? 1 : 0) + (turnAround is null ? 0 : 1) + (changesPower ? 1 : 0);
        margin = (int)Math.Min(128 / pattern.Band, 4096) + fiberPasses * pattern.DispersionSamples;
        margin += design.Layout.Margin + (design.NeedsNeighbors ? pattern.FrameSamples : 0);
        length = Fft.FastLength(Math.Max(LeastBatchSamples, pattern.FrameSamples + 6 * margin));
        batchFrames = (length - 2 * margin) / pattern.FrameSamples;
        powerChange = changesPower ? new PowerChange(plan, length) : null;
    }

    public static BatchStage Stage { get; } =
        new("resampler", "resampler", batch => (batch as CapturedBatch)?.Resample()) { Place = LinkStage.Channel };

    /// <summary>How many of the link's samples before a frame may be read with it.</summary>
    public int Reach => length;

    /// <summary>The batches of a neighborhood in the order of time, and an empty one that settles them.</summary>
    /// <param name="home">The neighborhood.</param>
    /// <param name="branches">The capture.</param>
    /// <param name="count">Its length, if that is known.</param>
    public IEnumerable<FrameBatch> Cut(Neighborhood home, ISampleSource[] branches, long? count)
    {
        FrameLayout layout = design.Layout;
        double noise = home.Anchor.NoiseDensity * Math.Min(layout.ReceiverBandwidth / layout.SampleRate, 1), power = design.Physics.LaunchPower;
        foreach (Side side in (Side[])[home.Before, home.After])
        {
            var run = new PreambleRun
            {
                Direction = side.Direction,
                DriftError = side.StepError * layout.Samples,
                DarkPower = Math.Min(noise + DarkShare * power, power / 2),
            };
            Alignment[] alignments = Array.ConvertAll(home.Anchor.Branches, alignment => alignment with { Step = side.Alignment.Step });
            IEnumerable<int> places = Enumerable.Range(0, side.Frames);
            foreach (int[] group in (side.Direction > 0 ? places : places.Reverse()).Chunk(batchFrames))
            {
                double first = pattern.StartOf(side.Direction, group[0]) - margin;
                Excerpt[] excerpts = [.. branches.Zip(alignments, (branch, alignment) => Load(branch, alignment, first))];
                Complex[][] field = Fields.Zeros(design.Polarizations, length);
                IEnumerable<LinkFrame> frames = group.Select((place, i) => Frame(run, place, field, margin + i * layout.Samples));
                yield return new CapturedBatch(this, excerpts, alignments, first, home.Anchor.Diversity)
                {
                    Field = field,
                    Frames = design.NeedsNeighbors ? [Neighbor(field, -1), .. frames, Neighbor(field, group.Length)] : [.. frames],
                    IsReversed = isReversed,
                    Polarization = home.Anchor.Diversity?.Response,
                    Share = (double)Math.Max(excerpts[0].Start, 0) / count,
                };
            }
        }

        yield return new FrameBatch { Settles = true };
    }

    private Excerpt Load(ISampleSource branch, Alignment alignment, double first)
    {
        var excerpt = new Excerpt();
        excerpt.Load(branch, alignment.Locate(first + length / 2.0), length * alignment.Step);
        return excerpt;
    }

    private LinkFrame Frame(PreambleRun run, int place, Complex[][] field, int start)
    {
        int index = pattern.FrameAt(run.Direction, place);
        return Placed(field, new LinkFrame(index, design.Layout.Times)
        {
            Run = run,
            Offset = pattern.StartOf(run.Direction, place),
            Start = start,
            SentLabels = pattern.Payload.Labels(index),
            Pilots = pattern.Payload.Pilots(index),
        });
    }

    /// <summary>Whatever lies in the slot beside a batch's frames.</summary>
    private LinkFrame Neighbor(Complex[][] field, int slot) =>
        Placed(field, new LinkFrame(long.MaxValue, design.Layout.Times) { IsFiller = true, Start = margin + slot * pattern.FrameSamples });

    private LinkFrame Placed(Complex[][] field, LinkFrame frame)
    {
        frame.Waveform = frame.PartOf(field, pattern.FrameSamples);
        return frame;
    }

    private sealed class CapturedBatch(FrameCutter cutter, Excerpt[] excerpts, Alignment[] alignments, double first, Diversity? diversity) : FrameBatch
    {
        /// <summary>Two polarizations are left in the state in which they arrived, for the receiver to part them as in a simulation.</summary>
        public void Resample()
        {
            using var scratch = Scratch.Open();
            var branches = new ComplexBuffer[excerpts.Length];
            for (int branch = 0; branch < branches.Length; branch++)
            {
                branches[branch] = scratch.Buffer(cutter.length);
                excerpts[branch].Resample(alignments[branch], first, 1, branches[branch]);
            }

            if (Field.Length == 2)
            {
                diversity!.Balance.Apply(branches);
            }
            else
            {
                diversity?.Combine(branches, cutter.design.Layout.TimeStep, cutter.pattern.Band);
            }

            ComplexBuffer[] field = branches[..Field.Length];
            cutter.powerChange?.Apply(field, IsReversed);
            field.ForEach(stream => cutter.turnAround?.Apply(stream));
            field.CopyTo(Field);
        }
    }
}
