using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.Metrics;

/// <summary>Measures the mean power, the peak power and the occupied bandwidth of a run's frames.</summary>
internal sealed class WaveformMeter(int frameSamples, double sampleRate)
{
    private readonly double[] density = new double[frameSamples];
    private double energy, peakPower;
    private long samples;

    public double MeanPower => energy / samples;

    public double PeakToAverage => peakPower / MeanPower;

    /// <summary>The width of the band that leaves 0.5% of the power on either side.</summary>
    public double OccupiedBandwidth => energy > 0 ? (Quantile(0.995) - Quantile(0.005)) * sampleRate / frameSamples : double.NaN;

    /// <summary>Takes one frame's polarizations, whose powers add.</summary>
    public void Add(params ReadOnlySpan<ArraySegment<Complex>> frame)
    {
        using var scratch = Scratch.Open();
        var powers = new double[frameSamples];
        foreach (ArraySegment<Complex> polarization in frame)
        {
            ComplexBuffer x = scratch.Copy(polarization.AsSpan());
            for (int i = 0; i < frameSamples; i++)
            {
                powers[i] += x[i].Norm();
            }

            Fft.Forward(x);
            for (int bin = 0; bin < frameSamples; bin++)
            {
                density[Fft.SignedBin(bin, frameSamples) + frameSamples / 2] += x[bin].Norm();
            }
        }

        (peakPower, energy, samples) = (Math.Max(peakPower, powers.Max()), energy + powers.Sum(), samples + frameSamples);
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
