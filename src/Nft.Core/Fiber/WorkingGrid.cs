using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>The periodic grid on which a signal is propagated: longer than the signal's, and as fine as its spectrum needs.</summary>
/// <param name="Count">The signal's samples.</param>
/// <param name="Period">The period, in those samples.</param>
/// <param name="Density">About how many points it has for each of those samples.</param>
internal sealed record WorkingGrid(int Count, int Period, double Density)
{
    public int Length { get; } = Fft.FastLength((int)Math.Ceiling(Period * Density));

    /// <summary>The points beyond the signal's window, which end the period.</summary>
    public int Outside => (int)((long)(Period - Count) * Length / Period);

    /// <summary>The peak of the part of a field that lies above a share of its grid's highest frequency.</summary>
    public static double PeakAbove(ComplexBuffer coefficients, double share)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer high = scratch.Zeros(coefficients.Length);
        int first = (int)Math.Ceiling(share * coefficients.Length / 2), width = Math.Max(0, coefficients.Length - 2 * first + 1);
        coefficients.Slice(first, width).CopyTo(high.Slice(first));
        Fft.Backward(high);
        return Elementwise.Measure(high).Peak;
    }

    /// <summary>The widest step between the lines of a spectrum, at any level above a floor, as a share of its grid's highest frequency.</summary>
    public static double WidestGap(ComplexBuffer coefficients, double floor)
    {
        const double LevelRatio = 100, Rounding = 1e-13;
        using var scratch = Scratch.Open();
        Span<double> moduli = Elementwise.Moduli(scratch, coefficients);
        double peak = Magnitudes.Summarize(moduli).Largest;
        int widest = 0, count = moduli.Length;
        for (double level = peak / LevelRatio; level > Math.Max(floor, Rounding * peak); level /= LevelRatio)
        {
            for (int place = 0, last = -1; place < count; place++)
            {
                if (moduli[(place + (count + 1) / 2) % count] > level)
                {
                    (widest, last) = (last < 0 ? widest : Math.Max(widest, place - last), place);
                }
            }
        }

        return 2.0 * widest / count;
    }

    /// <summary>The Fourier coefficients of samples that are padded with zeros to a length.</summary>
    public static ComplexBuffer Coefficients(Scratch scratch, ReadOnlySpan<Complex> samples, int length)
    {
        ComplexBuffer buffer = scratch.Zeros(length);
        buffer.CopyFrom(samples);
        Fft.Forward(buffer);
        Elementwise.Scale(buffer, 1.0 / length);
        return buffer;
    }

    public WorkingGrid WithPadding(double padding) => new(Count, Fft.FastLength((int)(padding * Count)), Density);

    public WorkingGrid WithDensity(double density) => new(Count, Period, density);

    /// <summary>A signal's samples on this grid.</summary>
    public ComplexBuffer Load(Scratch scratch, ReadOnlySpan<Complex> samples)
    {
        ComplexBuffer field = scratch.Zeros(Length);
        Fft.CopyModes(Coefficients(scratch, samples, Period), Length < Period ? Length / 2 - 1 : Period / 2, field);
        Fft.Backward(field);
        return field;
    }

    /// <summary>A field of this grid at the signal's times.</summary>
    public Complex[] Unload(ReadOnlySpan<Complex> field)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer modes = Coefficients(scratch, field, Length), folded = scratch.Zeros(Period);
        for (int bin = 0; bin < Length; bin++)
        {
            folded[(Fft.SignedBin(bin, Length) % Period + Period) % Period] += modes[bin];
        }

        Fft.Backward(folded);
        return folded.Slice(0, Count).ToArray();
    }
}
