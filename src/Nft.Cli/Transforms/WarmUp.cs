using Nft.Fourier;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Recordings.Text;
using Nft.Pipeline.Recordings.Timing;
using Nft.Pipeline.Spectra;
using Nft.Vectors;

namespace Nft.Cli.Transforms;

/// <summary>
/// Most of a short run is the JIT compiling the kernels for this processor. Toy runs on other cores do that while the command line
/// and the input file are being read. Threads that need the same method wait for each other, so each starts on another part.
/// </summary>
internal static class WarmUp
{
    public static void StartFor(string[] arguments)
    {
        ThreadStart[] toys = Environment.ProcessorCount == 1 || arguments.Length < 3 ? [] : arguments[0] switch
        {
            "forward" => Array.IndexOf(arguments, "--periodic") >= 0 ? [SpectrumText] : [Eigenvalues, SpectrumText],
            "inverse" => [Radiation, Solitons],
            "convert" => [WaveformText],
            _ => [],
        };
        foreach (ThreadStart toy in toys)
        {
            new Thread(toy) { IsBackground = true }.Start();
        }
    }

    // The command itself starts on the continuous part.
    private static void Eigenvalues() =>
        NonlinearFourier.Forward(Pulse(1.2), new ForwardOptions { Part = SpectrumPart.Discrete, Tolerance = 1e-3, Threads = 1 });

    private static void SpectrumText()
    {
        Butterflies();
        var spectrum = new Spectrum(null, OneSoliton()) { Diagnostics = new Diagnostics("", 0) { Energy = new(0, 0, 0) } };
        SpectrumJsonWriter.Write(Stream.Null, StoredSpectrum.Values(spectrum), null, []);
    }

    private static void Radiation()
    {
        Signal b = Pulse(0.5);
        var spectrum = new Spectrum(new ContinuousSpectrum(b.Grid, b.Samples.AsSpan()), OneSoliton());
        NonlinearFourier.Inverse(spectrum, b.Grid, new InverseOptions { Tolerance = 1e-3, Threads = 1 });
    }

    private static void Solitons()
    {
        Butterflies();
        Signal pulse = NonlinearFourier.Inverse(new Spectrum(null, OneSoliton()), new Grid(-4, 4, 16), new InverseOptions { Threads = 1 });
        CsvWriter.Write(Stream.Null, Recording.Of(pulse));
    }

    private static void Butterflies()
    {
        using var scratch = Scratch.Open();
        Fft.Forward(scratch.Zeros(8 * 8 * 8 * 5 * 4 * 3));
    }

    private static DiscreteSpectrum OneSoliton() => new([Complex.ImaginaryOne], [1]);

    // The parts of reading and writing text that need no file.
    private static void WaveformText()
    {
        var stamps = new TimeStamps();
        for (int i = 0; i < 3; i++)
        {
            _ = Cell.TryParse($"{i}.5", out Cell stamp) && stamps.Add(stamp.Real, 0, i);
        }

        List<Label> labels = [new("t"), new("re"), new("im")];
        ColumnChoice.Pair(labels, label => label, new ReadOptions());
        var recording = new Recording(stamps.Finish(1)!, new Complex[3]);
        _ = new RecordingSource("", [new TextColumn(1, labels[1], isComplex: false, [])]).Describe(recording.Time);
        CsvWriter.Write(Stream.Null, recording);
    }

    private static Signal Pulse(double height)
    {
        var grid = new Grid(-16, 16, 128);
        var samples = new Complex[grid.Count];
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = height / Math.Cosh(grid[i]);
        }

        return Signal.Adopt(grid, samples);
    }
}
