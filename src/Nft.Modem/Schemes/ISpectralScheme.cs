namespace Nft.Modem;

/// <summary>
/// A scheme whose steps can be taken one by one, in normalized units. A link runs each as a stage of its own, so that its spectra
/// can be seen and changed. Several threads call it at once.
/// </summary>
public interface ISpectralScheme : IScheme
{
    /// <summary>The nonlinear spectrum to launch, precompensation included.</summary>
    /// <param name="symbols">One constellation point for each carrier.</param>
    Spectrum Encode(ReadOnlySpan<Complex> symbols);

    /// <summary>The inverse transform, onto <see cref="SchemeContext.Frame"/>.</summary>
    Signal Synthesize(Spectrum spectrum);

    /// <summary>The forward transform of a received frame, as far as <see cref="Decode"/> needs it.</summary>
    Spectrum Analyze(Signal frame);

    /// <summary>Undoes the evolution over <see cref="SchemeContext.Distance"/> and estimates the symbols.</summary>
    /// <param name="spectrum">What <see cref="Analyze"/> gave.</param>
    /// <param name="symbols">Zeros on entry; receives one estimate for each carrier, on the scale of its constellation.</param>
    Reception Decode(Spectrum spectrum, Span<Complex> symbols);
}
