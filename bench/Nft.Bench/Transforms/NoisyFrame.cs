using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Bench.Transforms;

/// <summary>
/// A received b-modulated frame like the default link's at -12 dBm: 16-QAM on sinc carriers over |ξ| ≤ 1, a burst a third of the
/// frame long, and noise 14 dB below the symbols in the same band. Longer frames have more carriers over that band.
/// </summary>
internal sealed class NoisyFrame
{
    private const double Amplitude = 0.9, NoiseLevel = 0.2;

    /// <param name="samples">The length.</param>
    /// <param name="samplesPerCarrier">8 is the link's rate, 2.7 times the signal's bandwidth.</param>
    public NoisyFrame(int samples, int samplesPerCarrier)
    {
        int carriers = samples / samplesPerCarrier, size = 4 * samples;
        double spacing = 2.0 / carriers, step = 3 * Math.PI / spacing / samples, xiStep = Math.PI / (size * step);
        var random = new Random(samples);
        Carriers = Grid.FromStep(-1, spacing, carriers);

        using var scratch = Scratch.Open();
        ComplexBuffer symbols = scratch.Zeros(samples / 3), burst = scratch.Zeros(size);
        for (int k = -carriers / 2; k < carriers / 2; k++)
        {
            var point = new Complex(2 * random.Next(4) - 3, 2 * random.Next(4) - 3);
            symbols[(k + symbols.Length) % symbols.Length] = point * (Amplitude / Math.Sqrt(10));
        }

        Fft.Inverse(symbols);
        for (int n = 0; n < symbols.Length; n++)
        {
            burst[(n - symbols.Length / 2 + size) % size] = symbols[n];
        }

        Fft.Forward(burst);
        var xi = Grid.FromStep(-size / 2 * xiStep, xiStep, size);
        Complex[] b = [.. xi.Select((x, j) => Map(burst[(j + size / 2) % size] * Filter(x)))];
        var times = Grid.FromStep(-samples / 2 * step, step, samples);
        Signal clean = NonlinearFourier.Inverse(new Spectrum(new ContinuousSpectrum(xi, b)), times,
            new InverseOptions { Tolerance = 1e-3 / Math.Sqrt(carriers) });

        ComplexBuffer noise = scratch.Zeros(samples);
        for (int k = 0; k < samples; k++)
        {
            double gain = NoiseLevel * Amplitude * Filter(Fft.SignedBin(k, samples) * Math.PI / (samples * step)) / (samples * step);
            noise[k] = Complex.FromPolarCoordinates(gain * Math.Sqrt(-Math.Log(1 - random.NextDouble())), Math.Tau * random.NextDouble());
        }

        // The ends are faded, since libraries differ in where they take a signal to stop.
        Fft.Backward(noise);
        Signal = new Signal(times,
            [.. clean.Samples.Select((q, n) => (q + noise[n]) * Fade(Math.Min(n, samples - 1 - n) / (8.0 * samplesPerCarrier)))]);
    }

    public Signal Signal { get; }

    public Grid Carriers { get; }

    /// <summary>The same signal at a multiple of the sample rate.</summary>
    public Signal Upsampled(int factor)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer coarse = scratch.Copy(Signal.Samples.AsSpan()), fine = scratch.Zeros(factor * coarse.Length);
        Fft.Forward(coarse);
        Fft.CopyModes(coarse, coarse.Length / 2, fine);
        Fft.Backward(fine);
        Elementwise.Scale(fine, 1.0 / coarse.Length);
        return new Signal(Grid.FromStep(Signal.Grid.First, Signal.Grid.Step / factor, fine.Length), fine.ToArray());
    }

    private static double Filter(double xi) => Math.Exp(-Math.Pow(xi / 1.15, 24));

    private static double Fade(double x) => MathNet.Numerics.SpecialFunctions.Erfc(9 * (0.5 - x)) / 2;

    private static Complex Map(Complex u) => u.Norm() < 1e-8 ? u : u * Math.Sqrt((1 - Math.Exp(-u.Norm())) / u.Norm());
}
