using System.Collections.Immutable;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;
using Nft.Pipeline.Recordings.Matlab;

namespace Nft.Pipeline.Spectra;

/// <summary>A spectrum as a MAT-file: a variable for each key of the JSON form, with complex column vectors.</summary>
internal static class SpectrumMat
{
    public static void Write(Stream stream, Spectrum spectrum, PhysicalScales? scales)
    {
        var writer = new MatWriter(stream);
        void WriteComplex(string name, ImmutableArray<Complex> values, int expected)
        {
            if (values.Length == expected)
            {
                writer.Write(name, values.Length, [values.AsMemory()]);
            }
        }

        writer.Write("format", SpectrumFile.Format);
        writer.Write("version", [SpectrumFile.Version]);
        writer.Write("kappa", [(int)spectrum.Nonlinearity]);
        if (scales is not null)
        {
            writer.Write("timeSeconds", [scales.TimeSeconds]);
            writer.Write("powerWatts", [scales.PowerWatts]);
        }

        if (spectrum.Continuous is { } continuous)
        {
            writer.Write("xi", continuous.Xi.AsSpan());
            WriteComplex("a", continuous.A, continuous.Xi.Length);
            WriteComplex("b", continuous.B, continuous.Xi.Length);
        }

        if (spectrum.Discrete is { } discrete)
        {
            WriteComplex("eigenvalues", discrete.Eigenvalues, discrete.Eigenvalues.Length);
            WriteComplex("normingConstants", discrete.NormingConstants, discrete.Eigenvalues.Length);
            WriteComplex("residues", discrete.Residues, discrete.Eigenvalues.Length);
        }

        if (spectrum.Diagnostics is { } diagnostics)
        {
            writer.Write("diagnostics", DiagnosticsJson.Format(diagnostics));
        }
    }

    public static StoredSpectrum Read(string path) => InputFile.Naming(path, () =>
    {
        List<NumericArray> arrays = MatReader.Read(path).Arrays;
        (Series Real, Series? Imaginary)? Find(string name) => arrays.Find(array => array.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) switch
        {
            null => null,
            var array when array.Count == 0 || (array.Count == array.Length && array.Count <= Limits.Samples) => array.Column(),
            var array => throw new InvalidInputException($"{Workspace.List([array])} must be a vector of at most {Limits.Samples} values."),
        };
        double[]? Reals(string name) => Find(name)?.Real.ToArray();
        double? Number(string name) => Reals(name) is not { } values ? null
            : values is [var value] ? value : throw new InvalidInputException($"{name} must be a single number.");
        string? Text(string name) => Reals(name) is { } codes ? new string([.. codes.Select(code => (char)code)]) : null;
        Complex[]? Complexes(string name) => Find(name) is var (re, im)
            ? [.. re.ToArray().Zip(im?.ToArray() ?? new double[re.Count], (real, imaginary) => new Complex(real, imaginary))]
            : null;

        if (Find("format") is null && Find("xi") is null && Find("eigenvalues") is null)
        {
            throw StoredSpectrum.NotASpectrum();
        }

        StoredSpectrum.CheckFormat(Text("format"), Number("version"));
        return new StoredSpectrum
        {
            Kappa = Number("kappa"),
            Xi = Reals("xi"),
            A = Complexes("a"),
            B = Complexes("b"),
            Eigenvalues = Complexes("eigenvalues"),
            NormingConstants = Complexes("normingConstants"),
            Residues = Complexes("residues"),
            Diagnostics = Text("diagnostics") is { } json ? DiagnosticsJson.Parse(json) : null,
            Scales = Number("timeSeconds") is { } time ? StoredSpectrum.ScalesOf(time, Number("powerWatts")) : null,
        };
    });
}
