using Nft.Fourier;
using Nft.Interpolation;
using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Periodic;

/// <summary>The trigonometric interpolant of a period, scaled to last from 0 to π. Harmonic k opens the gap near λ = -k.</summary>
internal sealed unsafe class PeriodicPotential : Potential
{
    private readonly FourierSeries series;

    /// <summary>The modulus of harmonic k, at index k + <see cref="highest"/>.</summary>
    private readonly double[] sizes;

    private readonly int highest, significant;
    private readonly double strongest;

    /// <summary>Starts the period at one of its samples. Lasts as long as <paramref name="scratch"/> is open.</summary>
    public PeriodicPotential(Scratch scratch, PeriodicSamples samples, int firstSample, int kappa)
    {
        int count = samples.Values.Length;
        (Kappa, Breakpoints, highest) = (kappa, [0, Math.PI], count / 2);
        sizes = new double[2 * highest + 1];
        ComplexBuffer harmonics = scratch.Buffer(sizes.Length);
        for (int k = -highest; k <= highest; k++)
        {
            // The Nyquist bin stands for a cosine.
            Complex harmonic = samples.Harmonics[(k + count) % count] * (2 * Math.Abs(k) == count ? samples.Scale / 2 : samples.Scale);
            if (firstSample != 0)
            {
                var (sine, cosine) = double.SinCosPi(2.0 * ((long)k * firstSample % count) / count);
                harmonic *= new Complex(cosine, sine);
            }

            harmonics[k < 0 ? k + sizes.Length : k] = harmonic;
            sizes[k + highest] = harmonic.Magnitude;
            strongest = Math.Max(strongest, sizes[k + highest]);
            Power += harmonic.Norm();
        }

        significant = HighestAbove(1e-4 * strongest);
        int kept = HighestAbove(2e-16 * strongest);
        series = new FourierSeries(scratch, harmonics, kept, Support, 0);
        StartValue = samples.Values[firstSample] * samples.Scale;
        Peak = Math.Max(samples.Peak * samples.Scale, PeakBetweenSamples(harmonics, kept));
    }

    public int Kappa { get; }

    /// <summary>The mean of |q|².</summary>
    public double Power { get; }

    /// <summary>q(0).</summary>
    public Complex StartValue { get; }

    /// <summary>The gaps beyond this one are nearly those of a weak signal.</summary>
    public double StrongReach => HighestAbove(strongest / 10) + Math.Ceiling(2 * Peak);

    public override void Sample(double* times, ComplexBuffer values) => series.Evaluate(times, values);

    public override double ShortestPeriod(Interval band, double height, double tolerance)
    {
        double strong = band.Reach + HighestAbove(3e-3 * strongest), weak = band.Reach + HighestAbove(Math.Max(tolerance, 1e-14 * strongest));
        return Math.PI / Math.Max(Math.Sqrt(strong * strong + height * height + Peak * Peak), weak / 2);
    }

    /// <summary>The largest |k| of a harmonic above a size, or 0.</summary>
    public int HighestAbove(double size)
    {
        int k = highest;
        while (k > 0 && sizes[highest + k] <= size && sizes[highest - k] <= size)
        {
            k--;
        }

        return k;
    }

    /// <summary>
    /// The longest step between neighbors among the harmonics that exceed any size from <paramref name="least"/> up. Their mixing products
    /// open gaps up to that far apart.
    /// </summary>
    public int Stride(double least)
    {
        int stride = 1;
        for (double size = Math.Max(least, 1e-15 * strongest); size < strongest; size *= 30)
        {
            for (int index = 0, last = -1; index < sizes.Length; index++)
            {
                if (sizes[index] > size)
                {
                    (stride, last) = (last < 0 ? stride : Math.Max(stride, index - last), index);
                }
            }
        }

        return stride;
    }

    /// <summary>Where gap n lies and half its width, to second order in q.</summary>
    public Gap Estimate(int n)
    {
        double shift = 0;
        for (int k = -significant; k <= significant; k++)
        {
            double size = sizes[k + highest], distance = n + k;

            // Far away this gives a plane wave's next order too. Nearby it keeps the sum finite.
            double correction = Math.Abs(distance) < 2 * Peak ? Power / 2 : -Kappa * Power / 4;
            shift += distance == 0 ? 0 : size * size * distance / (distance * distance + correction);
        }

        double half = Math.Abs(n) <= highest ? sizes[highest - n] : 0;
        return new(n - Kappa * shift / 2, Kappa > 0 ? new Complex(0, half) : half);
    }

    /// <summary>Where gap n lies, for an n beyond the harmonics and the peak.</summary>
    public double FarGap(double n) => Math.Sqrt(n * n - Kappa * Power);

    private static double PeakBetweenSamples(ComplexBuffer harmonics, int highestKept)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer values = scratch.Zeros(Fft.FastLength(Math.Min(8 * highestKept, harmonics.Length + Limits.Samples / 4)));
        Fft.CopyModes(harmonics, highestKept, values);
        Fft.Backward(values);
        double largest = 0;
        for (int i = 0; i < values.Length; i++)
        {
            largest = Math.Max(largest, values[i].Norm());
        }

        return Math.Sqrt(largest);
    }
}

/// <summary>Two neighboring roots, at the center plus and minus a half.</summary>
internal readonly record struct Gap(Complex Center, Complex Half);
