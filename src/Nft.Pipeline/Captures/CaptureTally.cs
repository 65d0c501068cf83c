using Nft.Modem;
using Nft.Modem.Schemes;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using Nft.Vectors;

namespace Nft.Pipeline.Captures;

/// <summary>
/// Collects the frames around one preamble, tracks them outward from it, and counts them in the order of time.
/// The payload is used for the counting alone.
/// </summary>
internal sealed class CaptureTally
{
    /// <summary>Launch power, PAPR and bandwidth are those of this many frames.</summary>
    private const int MeasuredFrames = 200;

    /// <summary>Frames are judged as lost in groups of at least this many bits.</summary>
    private const int JudgedBits = 128;

    private readonly LinkPlan plan;
    private readonly Pattern pattern;
    private readonly Stream bits;
    private readonly LinkTally tally;
    private readonly SymbolTracker tracker;
    private readonly Side before, after;
    private readonly int[] labels;
    private readonly byte[] line;
    private readonly int carriers;
    private (int Frame, Complex[] Field)? shown;
    private long pilotFrames, darkFrames, lostFrames;
    private (long Frames, long BitErrors) judged;
    private double delayMoment, timeMoment;

    /// <summary>Writes each frame's decided bits to <paramref name="bits"/> as a line of text.</summary>
    public CaptureTally(LinkPlan plan, Pattern pattern, Stream bits)
    {
        (this.plan, this.pattern, this.bits) = (plan, pattern, bits);
        (tally, tracker, carriers) = (new LinkTally(plan), SymbolResponse.CreateTracker(plan), plan.Transmitter.Carriers.Count);
        (labels, line) = (new int[carriers], new byte[plan.Transmitter.BitsPerFrame + 1]);
        (before, after) = (CreateSide(-1), CreateSide(1));
    }

    public long Frames => tally.Frames;

    public long BitErrors => tally.BitErrors;

    public bool HasEnoughErrors => tally.HasEnoughErrors;

    /// <summary>The pattern's number of the first frame counted.</summary>
    public int FirstFrame { get; private set; }

    /// <summary>By what share the recording's samples per frame exceed those scheduled, as tracking found.</summary>
    public double Stretch => timeMoment > 0 ? delayMoment / timeMoment : 0;

    /// <summary>The largest delay that tracking removed, in the link's samples.</summary>
    public double LargestDelay { get; private set; }

    /// <summary>Takes the frames in the order of time.</summary>
    public void Add(Neighborhood home, FrameRun run, int place, ReadOnlySpan<Complex> symbols, Reception reception, ReadOnlySpan<Complex> field)
    {
        Side side = run.Direction < 0 ? before : after;
        double energy = 0;
        foreach (Complex sample in field)
        {
            energy += sample.Norm();
        }

        double noise = home.Anchor.NoiseDensity * Math.Min(plan.Layout.ReceiverBandwidth / plan.Layout.SampleRate, 1);
        symbols.CopyTo(side.Symbols.AsSpan(place * carriers));
        side.Receptions[place] = reception;
        side.Dark[place] = energy / field.Length < Math.Min(noise + 0.1 * plan.Physics.LaunchPower, 0.5 * plan.Physics.LaunchPower);
        if (shown is null && place >= pattern.PilotFrames && !side.Dark[place])
        {
            shown = (pattern.FrameAt(run.Direction, place), field.ToArray());
        }

        if (run.Direction > 0 ? place == run.Frames - 1 : place == 0 && home.After.Frames == 0)
        {
            Settle(home);
        }
    }

    public LinkResult ToResult(IEnumerable<string> warnings, int threads)
    {
        if (shown is var (first, field) && !plan.Cancellation.IsCancellationRequested)
        {
            foreach (Complex[] frame in pattern.LaunchFrames(first, Math.Min(plan.Config.Frames, MeasuredFrames), threads).Chunk(field.Length))
            {
                tally.AddWaveforms(frame, field);
            }
        }

        return tally.ToResult([.. warnings, .. Warnings()]);
    }

    private IEnumerable<string> Warnings()
    {
        if (darkFrames > 0)
        {
            yield return $"The recording has no signal where {darkFrames} frames would be. They are not counted.";
        }

        if (lostFrames > 0)
        {
            yield return $"In {lostFrames} of {Frames} frames the bits are little better than guesses. Check that --bits, modem and fiber are as transmitted; "
                + "otherwise the phase slipped or the signal is too weak.";
        }

        if (plan.Config.Receiver is { Equalizer: true, EqualizerTaps: var taps } && pilotFrames < 16 * taps)
        {
            yield return $"The equalizer learned from only {pilotFrames} pilot frames, which adds noise. "
                + $"Transmit with a capture.pilotFrames of {16 * taps} or more.";
        }
    }

    private Side CreateSide(int direction)
    {
        int frames = pattern.PilotFrames + plan.Config.Frames;
        var side = new Side(new Complex[frames * carriers], new Reception[frames], new bool[frames], new Complex[pattern.PilotFrames * carriers]);
        for (int place = 0; place < pattern.PilotFrames; place++)
        {
            pattern.Labels(pattern.FrameAt(direction, place), labels);
            plan.Transmitter.ToSymbols(labels, side.Pilots.AsSpan(place * carriers));
        }

        return side;
    }

    private void Settle(Neighborhood home)
    {
        (Side Side, FrameRun Run)[] runs = [(before, Trim(before, home.Before)), (after, Trim(after, home.After))];
        bool equalizes = plan.Config.Receiver.Equalizer;
        foreach (var (side, run) in equalizes ? runs : [])
        {
            Complex[] pilots = side.Symbols[..(Math.Min(run.Frames, pattern.PilotFrames) * carriers)];
            tracker.Track(pilots, side.Pilots, run.StepError * plan.Layout.Samples);
            tracker.LearnGains(pilots, side.Pilots);
        }

        foreach (var (side, run) in runs)
        {
            double delay = tracker.Track(side.Symbols.AsSpan(0, run.Frames * carriers), side.Pilots, run.StepError * plan.Layout.Samples);
            double time = run.Frames > 0 ? pattern.StartOf(run.Direction, run.Frames - 1) : 0;
            (delayMoment, timeMoment, LargestDelay) = (delayMoment + delay * time, timeMoment + time * time, Math.Max(LargestDelay, Math.Abs(delay)));
            for (int place = 0; equalizes && place < Math.Min(run.Frames, pattern.PilotFrames); place++, pilotFrames++)
            {
                pattern.Labels(pattern.FrameAt(run.Direction, place), labels);
                tally.Train(labels, side.Symbols.AsSpan(place * carriers, carriers));
            }
        }

        foreach (var (side, run) in runs)
        {
            for (int i = pattern.PilotFrames; i < run.Frames && !tally.HasEnoughErrors; i++)
            {
                Count(side, run.Direction, run.Direction > 0 ? i : run.Frames - 1 - (i - pattern.PilotFrames));
            }
        }
    }

    /// <summary>Drops the far end of a run if the signal was off there, as before a generator starts.</summary>
    private FrameRun Trim(Side side, FrameRun run)
    {
        // On-off keying has empty frames of its own.
        int least = plan.Config.Modem is { Scheme: SchemeKind.Eigenvalues, Solitons.Keying: SolitonKeying.OnOff } ? 24 : 1;
        int lit = side.Dark.AsSpan(0, run.Frames).LastIndexOf(false) + 1;
        if (run.Frames - lit < least)
        {
            return run;
        }

        darkFrames += Math.Max(0, run.Frames - Math.Max(lit, pattern.PilotFrames));
        return run with { Frames = lit };
    }

    private void Count(Side side, int direction, int place)
    {
        int frame = pattern.FrameAt(direction, place), count = line.Length - 1;
        FirstFrame = Frames == 0 ? frame : FirstFrame;
        pattern.Labels(frame, labels);
        LabelBits.Unpack(plan.Transmitter.Carriers, tally.Add(labels, side.Symbols.AsSpan(place * carriers, carriers), side.Receptions[place]), line);
        if (Frames - judged.Frames is var group && group * count >= JudgedBits)
        {
            lostFrames += BitErrors - judged.BitErrors > 0.35 * group * count ? group : 0;
            judged = (Frames, BitErrors);
        }

        for (int i = 0; i < count; i++)
        {
            line[i] += (byte)'0';
        }

        line[count] = (byte)'\n';
        bits.Write(line);
    }

    /// <summary>The frames on one side of a preamble, from it outward, and the symbols of its pilots.</summary>
    private sealed record Side(Complex[] Symbols, Reception[] Receptions, bool[] Dark, Complex[] Pilots);
}
