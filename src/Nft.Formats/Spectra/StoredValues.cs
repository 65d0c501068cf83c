using System.Collections.Immutable;

namespace Nft.Pipeline.Spectra;

/// <summary>What a spectrum of any kind puts in a JSON, MATLAB or NumPy file, in the order of writing.</summary>
internal sealed record StoredValues(
    string Format,
    List<StoredNumber> Numbers,
    List<StoredReals> Reals,
    List<StoredArray> Complexes,
    Diagnostics? Diagnostics);

/// <summary>A real array under its key.</summary>
internal sealed record StoredReals(string Key, ImmutableArray<double> Values);
