namespace Nft.Pipeline.Spectra;

/// <summary>The named values of a spectrum file, in any format. Each is null where the file leaves it out.</summary>
internal interface ISpectrumKeys
{
    /// <summary>Every name in the file, the user's own included.</summary>
    IEnumerable<string> Names { get; }

    string? Text(string key);

    double? Number(string key);

    double[]? Reals(string key);

    Complex[]? Complexes(string key);

    Diagnostics? ReadDiagnostics();

    PhysicalScales? ReadScales();
}
