using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Pipeline.Recordings.Conditioning;

/// <summary>Finds the carrier of a heterodyne receiver's one channel, as the middle of the band that holds the most power.</summary>
internal static class CarrierSearch
{
    /// <summary>The spectrum has about this many bins across the signal's band.</summary>
    private const int BinsInBand = 128;

    /// <summary>DC leaks into this many bins through the Hann window.</summary>
    private const int DcBins = 2;

    /// <summary>The bins next to those, which a signal on a carrier leaves much emptier than its band.</summary>
    private const int GapBins = 3;

    /// <summary>So many samples settle the spectrum, unless they are silence.</summary>
    private const long EnoughSamples = 1 << 22;

    /// <summary>The carrier in Hz of a signal with a given two-sided band; null if the signal reaches down to DC, and so has none.</summary>
    public static double? Find(Recording recording, double bandwidth, CancellationToken cancellation)
    {
        int length = Fft.FastLength((int)Math.Min(BinsInBand * recording.SampleRate / bandwidth, 1 << 20));
        double[] power = recording.Modes.Select(mode => Spectrum(mode, length, cancellation)).Aggregate((x, y) => [.. x.Zip(y, (one, other) => one + other)]);
        int width = Math.Clamp((int)Math.Round(bandwidth / recording.SampleRate * length), 1, power.Length - DcBins);
        double Sum(int start, int count) => power.Skip(start).Take(count).Sum();
        int first = Enumerable.Range(DcBins, power.Length - DcBins - width + 1).MaxBy(start => Sum(start, width));

        // Above the noise, the center of power is the carrier even if the signal does not fill its band.
        double floor = power.Skip(DcBins).Order().ElementAt(GapBins), excess = Sum(first, width) - width * floor;
        double moment = Enumerable.Range(first, width).Sum(bin => bin * (power[bin] - floor));
        bool hasGap = Sum(DcBins, GapBins) / GapBins - floor < excess / width / 2;
        return hasGap && excess > 0 ? moment / excess / length * recording.SampleRate : null;
    }

    /// <summary>The power at each frequency from 0 to half the sample rate, summed over windows.</summary>
    private static double[] Spectrum(Recording recording, int length, CancellationToken cancellation)
    {
        var power = new double[length / 2];
        long taken = 0;
        foreach (Complex[] window in recording.Blocks().SelectMany(block => block.ToArray()).Chunk(length))
        {
            cancellation.ThrowIfCancellationRequested();
            AddPower(window, length, power);
            taken += Array.Exists(window, sample => sample != window[0]) ? length : 0;
            if (taken >= EnoughSamples)
            {
                break;
            }
        }

        return power;
    }

    private static void AddPower(Complex[] window, int length, double[] power)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer spectrum = scratch.Zeros(length);
        double mean = window.Average(sample => sample.Real);
        for (int i = 0; i < window.Length; i++)
        {
            spectrum[i] = (window[i].Real - mean) * (1 - double.CosPi(2.0 * i / window.Length));
        }

        Fft.Forward(spectrum);
        for (int bin = 0; bin < power.Length; bin++)
        {
            power[bin] += spectrum[bin].Norm();
        }
    }
}
