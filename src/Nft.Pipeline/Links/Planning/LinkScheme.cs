using Nft.Modem;

namespace Nft.Pipeline.Links;

/// <summary>A scheme, built in or not, with what it says of itself read once and checked.</summary>
internal sealed class LinkScheme
{
    public LinkScheme(Func<SchemeContext, IScheme> build, SchemeContext context)
    {
        Context = context;
        Scheme = build(context) is { Carriers.Count: > 0 } built && !built.Carriers.Contains(null)
            ? built
            : throw new InvalidInputException("The scheme has no carriers. IScheme.Carriers needs one constellation for each symbol in a frame.");
        Carriers = [.. Scheme.Carriers];
        BitsPerFrame = Carriers.Sum(constellation => constellation.Bits);
        Traits = (Scheme as ISchemeTraits)?.Traits ?? new SchemeTraits();
        if (!Traits.DelayResponse.IsDefaultOrEmpty)
        {
            Require.SameLength(Traits.DelayResponse.Length, "values in SchemeTraits.DelayResponse", Carriers.Count, "carriers");
            Require.Finite(Traits.DelayResponse.AsSpan(), "value of SchemeTraits.DelayResponse");
        }

        if (Traits.PhaselessSymbols < 0 || Traits.PhaselessSymbols > Carriers.Count)
        {
            throw new InvalidInputException($"SchemeTraits.PhaselessSymbols is {Traits.PhaselessSymbols}, but a frame has {Carriers.Count} symbols.");
        }

        Require.Positive(Traits.Burst ?? 1, "SchemeTraits.Burst");
    }

    public SchemeContext Context { get; }

    public IScheme Scheme { get; }

    /// <summary>The scheme, if its steps can be taken one by one.</summary>
    public ISpectralScheme? Spectral => Scheme as ISpectralScheme;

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
}
