using Nft.Modem.Recovery;

namespace Nft.Pipeline.Links;

/// <summary>
/// The receiver's one stage that takes frames in order. It holds them back until a batch settles them, tracks them, learns from
/// their pilots, and passes on the frames of data.
/// </summary>
/// <param name="tracking">Null if the phase stands still.</param>
/// <param name="equalizer">Null if there is none.</param>
/// <param name="removesCommonPhase">Whether to take the pilots' mean phase off all symbols: what the Kerr effect or parting the polarizations left.</param>
/// <param name="keepsWaveforms">Whether every frame's filtered samples are wanted later.</param>
internal sealed class SymbolRecovery(FrameTracking? tracking, Equalizer? equalizer, bool removesCommonPhase, bool keepsWaveforms)
{
    private readonly List<LinkFrame> held = [];
    private bool holdsWaveform;
    private long pilotFrames;

    /// <summary>The sum of each pilot sent times the conjugate of that received.</summary>
    private Complex commonPhase;

    public void Run(FrameBatch batch)
    {
        batch.Frames.ForEach(Hold);
        batch.Frames.Clear();
        if (!batch.Settles)
        {
            return;
        }

        tracking?.Apply(held);
        foreach (LinkFrame pilot in held.Where(frame => frame.IsPilot))
        {
            Learn(pilot.Pilots!, pilot.SymbolArray);
        }

        batch.Frames.AddRange(held.Where(frame => !frame.IsPilot));
        batch.Frames.ForEach(frame => Correct(frame.Symbols));
        batch.Recovery = (tracking?.Totals ?? default) with { PilotFrames = pilotFrames };
        held.Clear();
        holdsWaveform = false;
    }

    /// <summary>A whole period of a pattern may be held, so frames shed all that they can. One waveform is kept for the snapshot.</summary>
    private void Hold(LinkFrame frame)
    {
        bool isShown = !holdsWaveform && frame is { IsPilot: false, IsDark: false };
        holdsWaveform |= isShown;
        frame.Filtered = keepsWaveforms || isShown ? frame.Filtered : [];
        (frame.Waveform, frame.Spectrum) = ([], null);
        frame.DropNonFiniteSymbols();
        held.Add(frame);
    }

    private void Learn(Complex[] sent, Complex[] received)
    {
        pilotFrames++;
        equalizer?.Train(sent, received);
        for (int k = 0; k < sent.Length && removesCommonPhase; k++)
        {
            commonPhase += sent[k] * Complex.Conjugate(received[k]);
        }
    }

    private void Correct(Span<Complex> symbols)
    {
        for (int k = 0; k < symbols.Length && commonPhase != 0; k++)
        {
            symbols[k] *= commonPhase / commonPhase.Magnitude;
        }

        equalizer?.Apply(symbols);
    }
}
