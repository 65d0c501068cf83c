using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.Metrics;

/// <summary>Measures the mean power, the peak power and the occupied bandwidth of a run's frames.</summary>
internal sealed class WaveformMeter(int frameSamples, double sampleRate)
{
    private readonly double[] density = new double[frameSamples];
    private double energy, peak;
    private long samples;

    public double MeanPower => energy / samples;

    public double PeakToAverage => peak * peak / MeanPower;

    /// <summary>The width of the band that leaves 0.5% of the power on either side.</summary>
    public double OccupiedBandwidth => energy > 0 ? (Quantile(0.995) - Quantile(0.005)) * sampleRate / frameSamples : double.NaN;

    public void Add(ReadOnlySpan<Complex> frame)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer x = scratch.Copy(frame);
        var (framePeak, frameEnergy) = Elementwise.Measure(x);
        (peak, energy, samples) = (Math.Max(peak, framePeak), energy + frameEnergy, samples + frame.Length);
        Fft.Forward(x);
        for (int bin = 0; bin < frameSamples; bin++)
        {
            density[Fft.SignedBin(bin, frameSamples) + frameSamples / 2] += x[bin].Norm();
        }
    }

    /// <summary>The position, in bins from the lowest frequency, below which a share of the power lies.</summary>
    private double Quantile(double share)
    {
        double left = share * density.Sum();
        int bin = 0;
        for (; bin < frameSamples - 1 && density[bin] < left; bin++)
        {
            left -= density[bin];
        }

        return bin + left / density[bin];
    }
}
