using Nft.Modem;
using Nft.Modem.Schemes;

namespace Nft.Pipeline.Links;

/// <summary>
/// A scheme, built in or not, with what it says of itself read once and checked. It makes and reads fields, of one signal for each polarization.
/// A scheme of one polarization is run once for each, and their symbols take turns.
/// </summary>
internal sealed class LinkScheme
{
    private readonly IScheme scheme;
    private readonly int copies;

    public LinkScheme(LinkDesign design, SchemeContext context)
    {
        (Context, copies) = (context, design.SchemeCopies);
        scheme = design.BuildScheme(context) is { Carriers.Count: > 0 } built && !built.Carriers.Contains(null)
            ? built
            : throw new InvalidInputException("The scheme has no carriers. IScheme.Carriers needs one constellation for each symbol in a frame.");
        Constellation[] own = [.. scheme.Carriers];
        SchemeTraits traits = Checked((scheme as ISchemeTraits)?.Traits ?? new SchemeTraits(), own.Length);
        Carriers = [.. ForEachCopy(own)];
        BitsPerFrame = Carriers.Sum(constellation => constellation.Bits);
        Traits = traits with
        {
            DelayResponse = traits.DelayResponse.IsDefault ? [] : [.. ForEachCopy(traits.DelayResponse)],
            PhaselessSymbols = traits.PhaselessSymbols * copies,
        };
    }

    public SchemeContext Context { get; }

    /// <summary>The scheme, if its steps can be taken one by one.</summary>
    public ISpectralScheme? Spectral => copies == 1 ? scheme as ISpectralScheme : null;

    /// <summary>The scheme, if it is one of the built-in nonlinear ones.</summary>
    public NonlinearScheme? Nonlinear => Spectral as NonlinearScheme;

    public SchemeTraits Traits { get; }

    /// <summary>The constellation of each symbol in a frame. A label is an index into its points.</summary>
    public IReadOnlyList<Constellation> Carriers { get; }

    public int BitsPerFrame { get; }

    /// <summary>The number of leading symbols that carry a phase.</summary>
    public int PhaseSymbols => Carriers.Count - Traits.PhaselessSymbols;

    /// <summary>Whether a drifting clock shows in the symbols in a way that is known.</summary>
    public bool ShowsDelay => !Traits.DelayResponse.IsDefaultOrEmpty && PhaseSymbols > 0;

    /// <summary>Whether some data makes a frame of nothing but zeros, as on-off keying does.</summary>
    public bool HasEmptyFrames => Carriers.Distinct().All(constellation => constellation.Points.Contains(0));

    public Complex[] ToSymbols(ReadOnlySpan<int> labels)
    {
        var symbols = new Complex[labels.Length];
        for (int k = 0; k < labels.Length; k++)
        {
            symbols[k] = Carriers[k].Points[labels[k]];
        }

        return symbols;
    }

    public Signal[] Modulate(Complex[] symbols) => Nonlinear is { } nonlinear
        ? Synthesize(nonlinear.Encode(symbols))
        : [.. Enumerable.Range(0, copies).Select(copy => scheme.Modulate(Interleaving.Take<Complex>(symbols, copy, copies)))];

    /// <summary>Only for a scheme that is <see cref="Spectral"/>.</summary>
    public Signal[] Synthesize(Spectrum spectrum) => Nonlinear?.SynthesizeField(spectrum, Context.Frame) ?? [Spectral!.Synthesize(spectrum)];

    /// <summary>Null unless the scheme is <see cref="Spectral"/>.</summary>
    public Spectrum? Analyze(Signal[] field) => Nonlinear?.AnalyzeField(field) ?? Spectral?.Analyze(field[0]);

    /// <summary>Only for a scheme that is not <see cref="Spectral"/>. Gives the worst of the polarizations' receptions.</summary>
    public Reception Demodulate(Signal[] field, Span<Complex> symbols)
    {
        var receptions = new Reception[copies];
        for (int copy = 0; copy < copies; copy++)
        {
            var own = new Complex[symbols.Length / copies];
            receptions[copy] = scheme.Demodulate(field[copy], own);
            Interleaving.Put(own, copy, copies, symbols);
        }

        return receptions.Max();
    }

    private static SchemeTraits Checked(SchemeTraits traits, int symbols)
    {
        if (!traits.DelayResponse.IsDefaultOrEmpty)
        {
            Require.SameLength(traits.DelayResponse.Length, "values in SchemeTraits.DelayResponse", symbols, "carriers");
            Require.Finite(traits.DelayResponse.AsSpan(), "value of SchemeTraits.DelayResponse");
        }

        if (traits.PhaselessSymbols < 0 || traits.PhaselessSymbols > symbols)
        {
            throw new InvalidInputException($"SchemeTraits.PhaselessSymbols is {traits.PhaselessSymbols}, but a frame has {symbols} symbols.");
        }

        Require.Positive(traits.Burst ?? 1, "SchemeTraits.Burst");
        return traits;
    }

    private IEnumerable<T> ForEachCopy<T>(IEnumerable<T> values) => values.SelectMany(value => Enumerable.Repeat(value, copies));
}
