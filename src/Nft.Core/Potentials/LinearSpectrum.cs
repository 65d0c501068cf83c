using Nft.Vectors;

namespace Nft.Potentials;

/// <summary>The modulus of ∫ q exp(2iξt) dt, which tells where in ξ a signal lives.</summary>
internal sealed unsafe class LinearSpectrum
{
    private readonly double* moduli;
    private readonly int count;
    private readonly double binWidth;

    /// <summary>Takes the signal's Fourier coefficients in FFT order, and their period in time.</summary>
    public LinearSpectrum(Scratch scratch, ComplexBuffer coefficients, double period)
        : this(scratch, [coefficients], period)
    {
    }

    /// <summary>The same for each polarization. The modulus is then the length of the vector.</summary>
    public LinearSpectrum(Scratch scratch, ReadOnlySpan<ComplexBuffer> polarizations, double period)
    {
        (count, binWidth) = (polarizations[0].Length, Math.PI / period);
        moduli = scratch.Doubles(count);
        using var temporary = Scratch.Open();
        var ordered = new ComplexBuffer[polarizations.Length];
        for (int p = 0; p < ordered.Length; p++)
        {
            ordered[p] = temporary.Buffer(count);
            polarizations[p].Slice(count / 2).CopyTo(ordered[p]);
            polarizations[p].Slice(0, count / 2).CopyTo(ordered[p].Slice(count / 2));
            Elementwise.Scale(ordered[p], period);
        }

        Components.Lengths(temporary, ordered).CopyTo(Moduli);
        Peak = Magnitudes.Summarize(Moduli).Largest;
    }

    public double Peak { get; }

    /// <summary>The largest |ξ| that the samples can represent.</summary>
    public double Nyquist => binWidth * count / 2;

    /// <summary>The largest value in the outer tenth of the band.</summary>
    public double NearNyquist => Zone(0, 0.1).Largest;

    private Span<double> Moduli => new(moduli, count);

    /// <summary>The band of ξ outside which the modulus stays below a threshold. Mode k lies at ξ = -k π / period.</summary>
    public Interval Band(double threshold)
    {
        var (first, last) = Magnitudes.Above(Moduli, threshold);
        return new Interval((count / 2 - last) * binWidth, (count / 2 - first) * binWidth).Widen(binWidth);
    }

    /// <summary>The largest and the mean value between two distances from both ends of the band, given as shares of <see cref="Nyquist"/>.</summary>
    public (double Largest, double Mean) Zone(double near, double far)
    {
        int first = (int)(near * count / 2), last = Math.Max(first + 2, (int)(far * count / 2));
        var (low, high) = (Magnitudes.Summarize(Moduli[first..last]), Magnitudes.Summarize(Moduli[^last..^first]));
        return (Math.Max(low.Largest, high.Largest), (low.Sum + high.Sum) / (2 * (last - first)));
    }

    /// <summary>The largest |k| of a mode above the threshold.</summary>
    public int HighestMode(double threshold) => Math.Min(count / 2, (int)Math.Round(Band(threshold).Reach / binWidth));

    /// <summary>The energy that lies outside a band.</summary>
    public double EnergyOutside(Interval band)
    {
        int first = (int)Math.Clamp(count / 2 - band.High / binWidth + 1, 0, count);
        int last = (int)Math.Clamp(count / 2 - band.Low / binWidth, first, count);
        double Energy(int start, int length) => Elementwise.Measure(new ComplexBuffer(moduli + start, moduli + start, length)).Energy / 2;
        return (Energy(0, first) + Energy(last, count - last)) * binWidth / Math.PI;
    }
}
