namespace Nft.Modem.Schemes;

/// <summary>
/// Carries data on the continuous spectrum, the discrete one, or both. A frame's symbols are its carriers and then its solitons.
/// With two polarizations each of those has two symbols, x and then y, and only the members that take a field apply.
/// </summary>
internal sealed class NonlinearScheme : ISpectralScheme, ISchemeTraits
{
    private readonly SchemeContext context;
    private readonly ContinuousCodec? radiation;
    private readonly SolitonCodec? solitons;
    private readonly InverseOptions inverse;
    private readonly ForwardOptions forward;
    private readonly int split;

    public NonlinearScheme(SchemeContext context, ContinuousCodec? radiation, SolitonCodec? solitons)
    {
        (this.context, this.radiation, this.solitons) = (context, radiation, solitons);
        Polarizations = radiation?.Polarizations ?? solitons!.Polarizations;
        split = radiation?.Symbols ?? 0;
        Carriers = [.. Enumerable.Range(0, split + (solitons?.Symbols ?? 0)).Select(k => k < split ? radiation!.Constellation : solitons!.Constellation)];

        // The transforms' tolerances are absolute, and a weak signal must not drown in them.
        double spectrumSize = Math.Min(1, radiation?.Amplitude ?? 1);
        inverse = context.Inverse with { Tolerance = context.Inverse.Tolerance * SignalSize(context) };
        forward = context.Forward with
        {
            Tolerance = context.Forward.Tolerance * spectrumSize,
            Xi = radiation?.Detector.Xi,
            Part = solitons is null ? SpectrumPart.Continuous : radiation is null ? SpectrumPart.Discrete : SpectrumPart.Both,
            Nonlinearity = context.Normalization.Nonlinearity,
            EigenvalueGuesses = solitons?.Guesses,
            SearchBox = solitons?.Box,
            BoundsSamplingError = true,
        };
    }

    public int Polarizations { get; }

    public IReadOnlyList<Constellation> Carriers { get; }

    public SchemeTraits Traits => new()
    {
        DelayResponse = [.. (radiation?.DelayResponse ?? []).Concat(solitons?.DelayResponse ?? []).SelectMany(one => Enumerable.Repeat(one, Polarizations))],
        PhaselessSymbols = solitons is { IsOnOff: true } ? solitons.Symbols : 0,
    };

    /// <summary>About the peak of a frame: four times its RMS.</summary>
    public static double SignalSize(SchemeContext context) => 4 * Math.Sqrt(context.Energy / (context.Frame.Count * context.Frame.Step));

    public Spectrum Encode(ReadOnlySpan<Complex> symbols)
    {
        Require.SameLength(symbols.Length, "symbols", Carriers.Count, "carriers");
        return new(radiation?.Encode(symbols[..split]), solitons?.Encode(symbols[split..]), context.Normalization.Nonlinearity);
    }

    public Signal Synthesize(Spectrum spectrum) => NonlinearFourier.Inverse(spectrum, context.Frame, inverse);

    /// <summary>The inverse transform, with one signal for each of the spectrum's polarizations.</summary>
    public Signal[] SynthesizeField(Spectrum spectrum, Grid times) => FieldTransforms.Inverse(spectrum, times, inverse);

    public Spectrum Analyze(Signal frame) => AnalyzeField([frame]);

    public Spectrum AnalyzeField(Signal[] field)
    {
        Spectrum spectrum = FieldTransforms.Forward(field, forward);
        bool strayed = forward.EigenvalueGuesses is not null && !solitons!.AreAllNear(spectrum.Discrete!.Eigenvalues);
        return strayed ? FieldTransforms.Forward(field, forward with { EigenvalueGuesses = null }) : spectrum;
    }

    public Reception Decode(Spectrum spectrum, Span<Complex> symbols)
    {
        ArgumentNullException.ThrowIfNull(spectrum);
        Require.SameLength(symbols.Length, "symbols", Carriers.Count, "carriers");
        if (spectrum.Polarizations != Polarizations && (spectrum.Continuous is not null || spectrum.Discrete?.Eigenvalues.Length > 0))
        {
            throw new InvalidInputException($"The spectrum has {spectrum.Polarizations} polarization(s), but the scheme has {Polarizations}.");
        }

        radiation?.Decode(spectrum.Continuous ?? throw Lacks("continuous"), symbols[..split]);
        bool foundAll = solitons?.Decode(spectrum.Discrete ?? throw Lacks("discrete"), symbols[split..]) ?? true;
        return foundAll ? Reception.Decoded : Reception.Failed;

        static InvalidInputException Lacks(string part) => new($"The spectrum has no {part} part, which the scheme's symbols ride on.");
    }

    /// <summary>See <see cref="ContinuousCodec.Differentiate"/>. Only for a scheme without solitons.</summary>
    public Complex[] Differentiate(Signal[] still, Signal[] nudged)
    {
        var gradient = new Complex[split];
        radiation!.Differentiate(AnalyzeField(still).Continuous!, AnalyzeField(nudged).Continuous!, gradient);
        return gradient;
    }

    public Signal Modulate(ReadOnlySpan<Complex> symbols) => Synthesize(Encode(symbols));

    public Reception Demodulate(Signal frame, Span<Complex> symbols) => Decode(Analyze(frame), symbols);
}
