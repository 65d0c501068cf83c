using Nft.Fiber;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.Metrics;

/// <summary>Measures the mean power, the peak power and the occupied bandwidth of a run's frames.</summary>
/// <param name="frameSamples">The samples in a frame.</param>
/// <param name="sampleRate">Their rate.</param>
/// <param name="joinedFrames">The frames that are transformed as one. Where frames reach into each other, cutting them apart would widen the band.</param>
internal sealed class WaveformMeter(int frameSamples, double sampleRate, int joinedFrames = 1)
{
    private readonly double[] density = new double[frameSamples * joinedFrames];
    private Complex[][] joined = [];
    private double energy, peakPower;
    private long samples;

    public double MeanPower => energy / samples;

    public double PeakToAverage => peakPower / MeanPower;

    /// <summary>The width of the band that leaves 0.5% of the power on either side.</summary>
    public double OccupiedBandwidth
    {
        get
        {
            // Frames that do not fill a stretch count only if there is nothing else.
            double[] measured = samples < density.Length ? AddSpectrum(new double[density.Length]) : density;
            return energy > 0 ? (Quantile(measured, 0.995) - Quantile(measured, 0.005)) * sampleRate / density.Length : double.NaN;
        }
    }

    /// <summary>Takes the next frame's polarizations, whose powers add.</summary>
    public void Add(params ReadOnlySpan<ArraySegment<Complex>> frame)
    {
        joined = samples == 0 ? Fields.Zeros(frame.Length, density.Length) : joined;
        var powers = new double[frameSamples];
        for (int p = 0; p < frame.Length; p++)
        {
            frame[p].CopyTo(joined[p], (int)(samples % density.Length));
            for (int i = 0; i < frameSamples; i++)
            {
                powers[i] += frame[p][i].Norm();
            }
        }

        (peakPower, energy, samples) = (Math.Max(peakPower, powers.Max()), energy + powers.Sum(), samples + frameSamples);
        if (samples % density.Length == 0)
        {
            AddSpectrum(density);
        }
    }

    /// <summary>The position, in bins from the lowest frequency, below which a share of the power lies.</summary>
    private static double Quantile(double[] spectrum, double share)
    {
        double left = share * spectrum.Sum();
        int bin = 0;
        for (; bin < spectrum.Length - 1 && spectrum[bin] < left; bin++)
        {
            left -= spectrum[bin];
        }

        return bin + left / spectrum[bin];
    }

    private double[] AddSpectrum(double[] sum)
    {
        using var scratch = Scratch.Open();
        foreach (ComplexBuffer x in Fields.Load(scratch, joined))
        {
            Fft.Forward(x);
            for (int bin = 0; bin < sum.Length; bin++)
            {
                sum[Fft.SignedBin(bin, sum.Length) + sum.Length / 2] += x[bin].Norm();
            }
        }

        return sum;
    }
}
