using Nft.Modem;

namespace Nft.Pipeline.Links;

/// <summary>
/// From a frame's normalized samples to its symbols. A frame that the scheme refuses has failed, and the run goes on.
/// Symbols that cannot be had are zero. Threads may share it.
/// </summary>
/// <param name="usual">The scheme.</param>
/// <param name="reversed">The same for a fiber that seems to run backward.</param>
internal sealed class Demodulator(LinkScheme usual, Lazy<LinkScheme> reversed)
{
    /// <summary>A scheme without steps of its own does all its work here.</summary>
    public void Transform(FrameBatch batch) => ForEachFrame(batch, (scheme, frame) =>
    {
        Signal[] samples = FieldTransforms.Adopt(frame.Times, frame.Window);
        frame.Spectrum = scheme.Analyze(samples);
        if (scheme.Spectral is null)
        {
            frame.SymbolArray = new Complex[scheme.Carriers.Count];
            frame.Note(scheme.Demodulate(samples, frame.Symbols));
        }
    });

    public void Decode(FrameBatch batch) => ForEachFrame(batch, (scheme, frame) =>
    {
        if (scheme.Spectral is { } spectral)
        {
            Spectrum spectrum = frame.Spectrum ?? throw new InvalidInputException("The frame has no spectrum to decode.");
            frame.Eigenvalues = spectrum.Discrete?.Eigenvalues ?? [];
            frame.SymbolArray = new Complex[scheme.Carriers.Count];
            frame.Note(spectral.Decode(spectrum, frame.Symbols));
        }

        frame.DropNonFiniteSymbols();
    });

    /// <summary>The scheme that reads a batch. A linear one's fiber has been turned around on the stream.</summary>
    public LinkScheme SchemeOf(FrameBatch batch) => batch.IsReversed && !usual.Traits.IsLinear ? reversed.Value : usual;

    private void ForEachFrame(FrameBatch batch, Action<LinkScheme, LinkFrame> step)
    {
        LinkScheme scheme = SchemeOf(batch);
        foreach (LinkFrame frame in batch.Frames.Where(frame => frame.Refusal is null))
        {
            try
            {
                step(scheme, frame);
            }
            catch (InvalidInputException problem)
            {
                (frame.SymbolArray, frame.Refusal) = (new Complex[scheme.Carriers.Count], problem.Message);
                frame.Note(Reception.Failed);
            }
        }
    }
}
