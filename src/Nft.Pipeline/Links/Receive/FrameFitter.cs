using Nft.Fiber;
using Nft.Modem;
using Nft.Modem.FrontEnd;
using Nft.Modem.Recovery;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>Improves a batch's estimates by the waveform fit: each frame's alone, or all together where they overlap. Threads may share it.</summary>
internal sealed class FrameFitter
{
    /// <summary>A frame that stands alone is modeled this far past each of its ends, as a share of its burst.</summary>
    private const double TailShare = 0.3;

    private readonly FrameLayout layout;
    private readonly Demodulator demodulator;
    private readonly Grid window;
    private readonly int margin, rounds;

    /// <summary>The receiver's window, at each time that is modeled.</summary>
    private readonly double[] weights;

    /// <summary>Leaves the band that the receiver keeps.</summary>
    private readonly StreamFilter passband;

    public FrameFitter(LinkDesign design, Normalizer normalizer, Demodulator demodulator)
    {
        (layout, this.demodulator, rounds) = (design.Layout, demodulator, design.Config.Receiver.FitRounds);
        margin = layout.Margin > 0 ? 0 : (int)Math.Ceiling(TailShare * layout.CoreBurst * layout.SampleRate);
        Grid times = Grid.FromStep(layout.WindowTimes.First - margin * layout.TimeStep, layout.TimeStep, layout.WindowTimes.Count + 2 * margin);
        window = design.Physics.Normalization.ToNormalized(times);
        weights = [.. new double[margin], .. normalizer.Weights, .. new double[margin]];
        passband = design.Config.Receiver.Filter == FilterShape.Ideal
            ? normalizer.Filter
            : new StreamFilter(layout.TimeStep, LowPass.Design(FilterShape.Ideal, 1, Math.Max(layout.ReceiverBandwidth, layout.Bandwidth)));
    }

    /// <summary>It also drops the frames that were only there as neighbors.</summary>
    public void Fit(FrameBatch batch)
    {
        LinkScheme scheme = demodulator.SchemeOf(batch);
        var fit = new WaveformFit(scheme.Nonlinear!, window, scheme.Context.Distance, rounds);
        LinkFrame[] frames = [.. batch.Frames.Where(frame => frame.Reception != Reception.Failed)];
        if (layout.Margin == 0)
        {
            Array.ForEach(frames, frame => Improve(fit, Alone(frame), [frame]));
        }
        else if (frames.Length > 0)
        {
            Improve(fit, Together(frames, batch.Period ?? batch.Field[0].Length), frames);
        }

        batch.Frames.RemoveAll(frame => frame.IsFiller);
    }

    /// <summary>Estimates too wild to be transformed stay as the last round left them.</summary>
    private static void Improve(WaveformFit fit, FitProblem problem, LinkFrame[] frames)
    {
        try
        {
            fit.Improve(problem, [.. frames.Select(frame => frame.SymbolArray)]);
        }
        catch (InvalidInputException)
        {
            Array.ForEach(frames, frame => frame.Note(Reception.Inaccurate));
        }
    }

    private FitProblem Alone(LinkFrame frame)
    {
        Complex[][] received = Fields.Zeros(frame.Waveform.Length, window.Count);
        Fields.AddAround(frame.Window, 1, received, margin);
        return new FitProblem(received, [0], Weigh);
    }

    /// <summary>The frames were cut from the stream without a gap, so they add up to it again, with any change that a stage has made.</summary>
    private FitProblem Together(LinkFrame[] frames, int period)
    {
        Complex[][] received = Fields.Zeros(frames[0].Waveform.Length, period);
        Array.ForEach(frames, frame => Fields.AddAround(frame.Window, 1, received, frame.Start - layout.Margin));
        Array.ForEach(received, Pass);
        return new FitProblem(received, [.. frames.Select(frame => frame.Start - layout.Margin)], Pass);
    }

    private void Weigh(Complex[] samples)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] *= weights[i];
        }
    }

    private void Pass(Complex[] samples)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer stream = scratch.Copy(samples);
        passband.Apply(stream);
        stream.CopyTo(samples);
    }
}
