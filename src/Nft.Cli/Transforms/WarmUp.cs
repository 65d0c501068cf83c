using Nft.Pipeline.Spectra;

namespace Nft.Cli.Transforms;

/// <summary>
/// Most of a short run is the JIT compiling the kernels for this processor. A toy transform on another core does that while the
/// command line and the input file are being read.
/// </summary>
internal static class WarmUp
{
    public static void StartFor(string[] arguments)
    {
        if (Environment.ProcessorCount > 1 && arguments is ["forward" or "inverse", _, _, ..])
        {
            new Thread(arguments[0] == "forward" ? Forward : Inverse) { IsBackground = true }.Start();
        }
    }

    // The command itself starts on the continuous part, so the two threads compile different kernels. Time is left for the writer.
    private static void Forward()
    {
        Spectrum spectrum = NonlinearFourier.Forward(Pulse(1.2), new ForwardOptions { Part = SpectrumPart.Discrete, Tolerance = 1e-3, Threads = 1 });
        SpectrumJsonWriter.Write(Stream.Null, spectrum, null, []);
    }

    private static void Inverse()
    {
        Signal b = Pulse(0.5);
        var spectrum = new Spectrum(new ContinuousSpectrum(b.Grid, b.Samples.AsSpan()), new DiscreteSpectrum([Complex.ImaginaryOne], [1]));
        NonlinearFourier.Inverse(spectrum, b.Grid, new InverseOptions { Tolerance = 1e-3, Threads = 1 });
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
