using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using Nft.Fiber;
using Nft.Fourier;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using Nft.Vectors;

namespace Nft.Pipeline.Captures;

/// <summary>
/// What a generator repeats, in slots of one frame: pilots, an empty guard, the sync sequence, a guard, pilots, and then the data.
/// The layout depends on neither the fiber nor the receiver, so that one recording can be processed with other settings of them.
/// </summary>
internal sealed class Pattern
{
    /// <summary>The sync sequence's length times its bandwidth.</summary>
    private const double SyncSize = 1536;

    private readonly LinkPlan plan;
    private readonly LinkConfig config;
    private readonly FrameLayout layout;

    public Pattern(LinkPlan plan, Payload payload)
    {
        (this.plan, Payload, config, layout) = (plan, payload, plan.Design.Config, plan.Design.Layout);

        // With an odd number, the halves of the sequence are not a whole number of frames apart, where data could resemble itself.
        SyncFrames = (config.Capture.SyncFrames ?? (int)Math.Clamp(Math.Ceiling(SyncSize / (layout.Bandwidth * layout.Duration) - 1e-9), 3, 1 << 20)) | 1;
        PilotFrames = config.Capture.PilotFrames ?? Math.Clamp(64 / plan.Scheme.Carriers.Count, 4, 16);
        ConfigRules.Refuse(
            SyncFrames * layout.Bandwidth * layout.Duration < SyncSize / 4,
            $"capture.syncFrames is {SyncFrames}, too short to be told from noise. Raise it, or set it to null.");
        long room = Limits.Samples / layout.Samples - PreambleFrames;
        ConfigRules.Refuse(
            config.Frames > room,
            $"A pattern has at most {Limits.Samples} samples, which is room for {Math.Max(room, 0)} of these frames, not {config.Frames}. Lower frames.");
    }

    public Payload Payload { get; }

    /// <summary>The frames of data.</summary>
    public int Frames => config.Frames;

    public int FrameSamples => layout.Samples;

    public int SyncFrames { get; }

    /// <summary>On each side of the sync sequence.</summary>
    public int PilotFrames { get; }

    public int PreambleFrames => 2 * PilotFrames + SyncFrames + 2;

    /// <summary>The samples in a period, at the link's rate.</summary>
    public int Samples => (PreambleFrames + config.Frames) * layout.Samples;

    /// <summary>The samples in the sync sequence and its guards.</summary>
    public int SyncSamples => (SyncFrames + 2) * layout.Samples;

    /// <summary>The sync sequence's two-sided band, as a share of the link's sample rate.</summary>
    public double Band => layout.Bandwidth / layout.SampleRate;

    /// <summary>The number of the frame that lies <paramref name="place"/> frames past a guard, forward (1) or back (-1). Pilots are negative.</summary>
    public int FrameAt(int direction, int place) =>
        place < PilotFrames ? -1 - 2 * place - (direction < 0 ? 1 : 0)
        : direction > 0 ? place - PilotFrames
        : config.Frames - 1 - (place - PilotFrames);

    /// <summary>Where that frame starts, in the link's samples from the center of the sync sequence.</summary>
    public double StartOf(int direction, int place) => direction * (SyncSamples / 2.0 + (double)(direction < 0 ? place + 1 : place) * layout.Samples);

    /// <summary>One period as launched, in √W, and the number of frames in which a transform's error may show.</summary>
    public (Complex[][] Field, int Inaccurate) Launch()
    {
        Complex[][] field = Silence(Samples);
        WritePreamble(field, PilotFrames);
        int inaccurate = Modulate([.. Enumerable.Range(0, config.Frames)], field, PreambleFrames * layout.Samples);
        plan.Transmitter.Shape(field);
        return (field, inaccurate);
    }

    /// <summary>Some data frames as launched, in √W, from the one given on.</summary>
    public Complex[][] LaunchFrames(int first, int count)
    {
        Complex[][] field = Silence(count * layout.Samples);
        Modulate([.. Enumerable.Range(first, count).Select(frame => frame % config.Frames)], field, 0);
        plan.Transmitter.Shape(field);
        return field;
    }

    /// <summary>
    /// The sync sequence and its guards after the config's fiber without noise, in √W at the pattern's own power. The second is what
    /// arrives, conjugated, when the transmitter launches the pattern's conjugate: the fiber then seems to run backward.
    /// </summary>
    public (Complex[][] Forward, Complex[][] Backward) Arrivals()
    {
        int pilots = Math.Min(PilotFrames, 4), start = pilots * layout.Samples;
        Complex[][] field = Silence(Fft.FastLength(SyncSamples + 2 * start + DispersionSamples));
        WritePreamble(field, pilots);
        plan.Transmitter.Shape(field);
        FiberLine line = plan.Fiber(field[0].Length);
        double gain = PowerChange.Gain(plan.Design);
        return (Propagate(field), Conjugate(Propagate(Conjugate(field))));

        static Complex[][] Conjugate(Complex[][] streams) => Array.ConvertAll(streams, stream => Array.ConvertAll(stream, Complex.Conjugate));

        Complex[][] Propagate(Complex[][] launched)
        {
            using var scratch = Scratch.Open();
            ComplexBuffer[] buffers = Fields.Load(scratch, launched);
            buffers.Scale(gain);
            line.Propagate(buffers, null, null, plan.Run.Cancellation);
            buffers.Scale(1 / gain);
            return Array.ConvertAll(buffers, buffer => buffer.Slice(start, SyncSamples).ToArray());
        }
    }

    /// <summary>How far the whole fiber's dispersion pulls the band's edges apart, in the link's samples.</summary>
    public int DispersionSamples => (int)Math.Min(layout.FiberMemory * layout.SampleRate, Limits.Samples / 16);

    private Complex[][] Silence(int samples) => Fields.Zeros(plan.Design.Polarizations, samples);

    private void WritePreamble(Complex[][] field, int pilots)
    {
        int tones = (int)(layout.Bandwidth * layout.Duration * SyncFrames / 2 + 1e-6);
        var random = new RandomStream(config.Seed, RandomPurpose.Preamble, Fingerprint());

        // The sequence makes up for its empty guards, so that the pattern has the frames' mean power.
        double amplitude = Math.Sqrt(plan.Design.Physics.LaunchPower * (SyncFrames + 2) / SyncFrames / field.Length) / plan.Transmitter.Gain;
        foreach (Complex[] polarization in field)
        {
            // Each polarization has phases of its own, by which the receiver tells them apart.
            Span<Complex> sync = polarization.AsSpan((pilots + 1) * layout.Samples, SyncFrames * layout.Samples);
            SyncSequence.Write(random, tones, sync);
            foreach (ref Complex sample in sync)
            {
                sample *= amplitude;
            }
        }

        Modulate([.. Enumerable.Range(0, pilots).Select(place => FrameAt(-1, pilots - 1 - place))], field, 0);
        Modulate([.. Enumerable.Range(0, pilots).Select(place => FrameAt(1, place))], field, pilots * layout.Samples + SyncSamples);
    }

    /// <summary>Gives each format its own sync sequence, so that a recording of another is not decoded into nonsense.</summary>
    private long Fingerprint()
    {
        ModemConfig modem = config.Modem;
        string format = FormattableString.Invariant(
            $"{config.Frames} {PilotFrames} {(int)modem.Scheme} {(int)modem.CarrierShape} {plan.Scheme.Carriers.Count} {plan.Scheme.BitsPerFrame}");
        format += (layout.WarpCut > 0 ? " warped" : "") + (modem.Overlaps ? " overlapping" : "") + (plan.Design.Polarizations == 2 ? " dual" : "");
        return BinaryPrimitives.ReadInt64LittleEndian(SHA256.HashData(Encoding.ASCII.GetBytes(format)));
    }

    private int Modulate(int[] frames, Complex[][] field, int start) =>
        plan.Transmitter.Write(frames.Length, i => plan.Scheme.ToSymbols(Payload.Labels(frames[i])), field, start, plan.Run, "Making the pattern");
}
