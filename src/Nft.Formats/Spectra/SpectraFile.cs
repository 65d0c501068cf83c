using System.Collections.Immutable;
using Nft.Pipeline.Recordings;

namespace Nft.Pipeline.Spectra;

/// <summary>The spectra of many signals as one .npz or .mat file, with a row for each, in flat memory. NaN stands for what is missing.</summary>
internal sealed class SpectraFile : IDisposable
{
    private const string Format = "nft-spectra";

    private readonly ArrayFile file;

    /// <summary>Each adds a spectrum's row to one array. They are given null for a signal that failed.</summary>
    private readonly List<Action<Spectrum?>> appenders = [];

    /// <summary>Starts a file for the results of <paramref name="count"/> transforms with these options, which name their values of ξ.</summary>
    public SpectraFile(string path, long count, int polarizations, ForwardOptions options, PhysicalScales? scales)
    {
        file = new ArrayFile(path);
        try
        {
            AddSettings(polarizations, options.Nonlinearity, scales);
            AddContinuous(options.Part == SpectrumPart.Discrete ? null : options.Xi, polarizations, count);
            AddDiscrete(options.Part == SpectrumPart.Continuous ? 0 : polarizations);
            AddVector("energy", spectrum => spectrum?.Diagnostics!.Energy!.Total ?? double.NaN);
            AddVector("estimatedError", spectrum => spectrum?.Diagnostics!.EstimatedError ?? double.NaN);
            AddVector("warned", spectrum => spectrum?.Diagnostics!.Warnings.IsEmpty == false);
            AddVector("failed", spectrum => spectrum is null);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Adds the next signal's spectrum, or null if it has none.</summary>
    public void Append(Spectrum? spectrum) => appenders.ForEach(append => append(spectrum));

    /// <summary>Writes the file, whole or not at all, with remarks for people.</summary>
    public void Complete(IEnumerable<(string Key, string Text)> remarks)
    {
        foreach (var (key, text) in remarks)
        {
            file.AddText(key, text);
        }

        file.Complete();
    }

    public void Dispose() => file.Dispose();

    private void AddSettings(int polarizations, Nonlinearity nonlinearity, PhysicalScales? scales)
    {
        file.AddText("format", Format);
        file.AddScalar<double>("version", 1);
        file.AddScalar<double>("polarizations", polarizations);
        file.AddScalar<double>("kappa", (int)nonlinearity);
        if (scales is not null)
        {
            file.AddScalar("timeSeconds", scales.TimeSeconds);
            file.AddScalar("powerWatts", scales.PowerWatts);
        }
    }

    private void AddContinuous(IReadOnlyList<double>? xi, int polarizations, long count)
    {
        if (xi is null)
        {
            return;
        }

        file.AddVector<double>("xi", [.. xi]);
        ImmutableArray<Complex> missing = [.. Enumerable.Repeat(Complex.NaN, xi.Count)];
        Add("a", part => part.A);
        Add("b", part => part.B);
        if (polarizations == 2)
        {
            Add("b2", part => part.B2);
        }

        void Add(string name, Func<ContinuousSpectrum, ImmutableArray<Complex>> read)
        {
            ArrayFile.Rows<Complex> rows = file.AddRows<Complex>(name, xi.Count, count);
            appenders.Add(spectrum => rows.Append((spectrum is null ? missing : read(spectrum.Continuous!)).AsSpan()));
        }
    }

    private void AddDiscrete(int polarizations)
    {
        if (polarizations == 0)
        {
            return;
        }

        AddVector("eigenvalueCounts", spectrum => (long)(spectrum?.Discrete!.Eigenvalues.Length ?? 0));
        Add("eigenvalues", part => part.Eigenvalues.AsMemory());
        foreach (AmplitudeColumn column in AmplitudeColumn.Of(polarizations))
        {
            Add($"{column.Name}s{column.Suffix}", part => column.Read(part));
        }

        void Add(string name, Func<DiscreteSpectrum, ReadOnlyMemory<Complex>> read)
        {
            ArrayFile.RaggedRows<Complex> rows = file.AddRaggedRows(name, Complex.NaN);
            appenders.Add(spectrum => rows.Append(spectrum is null ? [] : read(spectrum.Discrete!).Span));
        }
    }

    private void AddVector<T>(string name, Func<Spectrum?, T> read)
        where T : unmanaged
    {
        ArrayFile.Rows<T> values = file.AddRows<T>(name, null);
        appenders.Add(spectrum => values.Append(read(spectrum)));
    }
}
