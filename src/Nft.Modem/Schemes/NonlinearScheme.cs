namespace Nft.Modem.Schemes;

/// <summary>Carries data on the continuous spectrum, the discrete one, or both. A frame's symbols are its carriers and then its solitons.</summary>
internal sealed class NonlinearScheme : IScheme
{
    private readonly SchemeContext context;
    private readonly ContinuousCodec? radiation;
    private readonly SolitonCodec? solitons;
    private readonly InverseOptions inverse;
    private readonly ForwardOptions forward;
    private readonly int split;
    private readonly double spectrumSize;

    public NonlinearScheme(SchemeContext context, ContinuousCodec? radiation, SolitonCodec? solitons)
    {
        (this.context, this.radiation, this.solitons, split) = (context, radiation, solitons, radiation?.Centers.Length ?? 0);
        Carriers = [.. Enumerable.Range(0, split + (solitons?.Count ?? 0)).Select(k => k < split ? radiation!.Constellation : solitons!.Constellation)];

        // The transforms' tolerances are absolute, and a weak signal must not drown in them.
        spectrumSize = Math.Min(1, radiation?.Amplitude ?? 1);
        inverse = context.Inverse with { Tolerance = context.Inverse.Tolerance * SignalSize(context) };
        forward = context.Forward with
        {
            Tolerance = context.Forward.Tolerance * spectrumSize,
            Xi = radiation?.Centers,
            Part = solitons is null ? SpectrumPart.Continuous : radiation is null ? SpectrumPart.Discrete : SpectrumPart.Both,
            Nonlinearity = context.Normalization.Nonlinearity,
        };
    }

    public IReadOnlyList<Constellation> Carriers { get; }

    /// <summary>About the peak of a frame: four times its RMS.</summary>
    public static double SignalSize(SchemeContext context) => 4 * Math.Sqrt(context.Energy / (context.Frame.Count * context.Frame.Step));

    /// <summary>The nonlinear spectrum to launch, valid until this thread's next call.</summary>
    public Spectrum Encode(ReadOnlySpan<Complex> symbols) =>
        new(radiation?.Encode(symbols[..split]), solitons?.Encode(symbols[split..]), context.Normalization.Nonlinearity);

    public Signal Synthesize(Spectrum spectrum) => NonlinearFourier.Inverse(spectrum, context.Frame, inverse);

    public Signal Modulate(ReadOnlySpan<Complex> symbols) => Synthesize(Encode(symbols));

    public Reception Demodulate(Signal frame, Span<Complex> symbols)
    {
        Spectrum spectrum = NonlinearFourier.Forward(frame, forward);
        radiation?.Decode(spectrum.Continuous!, symbols[..split]);
        return solitons?.Decode(spectrum.Discrete!, symbols[split..]) == false ? Reception.Failed : Reception.Decoded;
    }
}
