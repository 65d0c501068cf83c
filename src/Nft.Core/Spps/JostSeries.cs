using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Potentials;
using Nft.Scattering;
using Nft.Vectors;

namespace Nft.Spps;

/// <summary>The Jost solutions of both sides at one time as tapered power series in z.</summary>
internal sealed unsafe class JostSeries
{
    private readonly int polarizations;

    /// <summary>Expands the part of a signal on a support, at a time inside it. The series last as long as <paramref name="scratch"/> is open.</summary>
    public JostSeries(Scratch scratch, Potential potential, int kappa, Interval support, double time, SeriesPlan plan, Workers workers)
    {
        (Time, polarizations) = (time, potential.Polarizations);
        int ofSide = polarizations * (polarizations + 1);
        (Coefficients, Tapered) = (new ComplexBuffer[2 * ofSide], new ComplexBuffer[2 * ofSide]);
        (Map, double terms, double middle, double width, double panelWidth) = plan;
        PanelRun[][] sides = [PanelRun.Cover(potential, support with { High = time }, panelWidth),
            PanelRun.Cover(potential, support with { Low = time }, panelWidth)];
        for (int i = 0; i < Tapered.Length; i++)
        {
            (Coefficients[i], Tapered[i]) = (scratch.Buffer((int)terms + 1), scratch.Buffer((int)terms + 1));
        }

        workers.For(2, 50 * polarizations * terms * support.Length / panelWidth, side =>
            Recurrence.Run(potential, sides[side], side == 1, kappa, Map, Coefficients.AsSpan(side * ofSide, ofSide), workers));
        ComplexBuffer taper = Taper.Erfc(scratch, Tapered[0].Length, middle, width);
        for (int i = 0; i < Tapered.Length; i++)
        {
            Elementwise.Multiply(Coefficients[i], taper, Tapered[i]);
        }
    }

    public double Time { get; }

    public DiskMap Map { get; }

    /// <summary>
    /// The plain coefficients that the <see cref="Recurrence"/> gives from the left and then from the right. For one polarization they are
    /// those of φ1 exp(iλτ), φ2 exp(iλτ), ψ2 exp(-iλτ) and ψ1 exp(-iλτ), where τ counts from the time of expansion.
    /// </summary>
    public ComplexBuffer[] Coefficients { get; }

    /// <summary>The same times the taper.</summary>
    public ComplexBuffer[] Tapered { get; }

    /// <summary>The sums, in the order of <see cref="Coefficients"/>, at padded values of z.</summary>
    public ComplexBuffer[] Sum(Scratch scratch, ComplexBuffer z) => Sum(scratch, Tapered, z);

    /// <summary>a'/a, for finding the roots of the series.</summary>
    public void LogDerivative(ReadOnlySpan<Complex> lambda, Span<Complex> result)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer z = scratch.Buffer(lambda.Length);
        for (int i = 0; i < lambda.Length; i++)
        {
            z[i] = Map.ToDisk(lambda[i]);
        }

        var derivatives = new ComplexBuffer[Tapered.Length];
        ComplexBuffer powers = scratch.Zeros(Tapered[0].Length - 1);
        Elementwise.FillRamp(powers.Reals, 1, 1);
        for (int i = 0; i < Tapered.Length; i++)
        {
            Elementwise.Multiply(powers, Tapered[i].Slice(1), derivatives[i] = scratch.Buffer(powers.Length));
        }

        ComplexBuffer[] f = Sum(scratch, z), d = Sum(scratch, derivatives, z);
        for (int i = 0; i < lambda.Length; i++)
        {
            // a is the determinant of the Wronskians of the left solutions with the right ones.
            var (a, slope) = Wronskian(f, d, 0, 0, i);
            if (polarizations == 2)
            {
                var (upper, lower, last) = (Wronskian(f, d, 0, 1, i), Wronskian(f, d, 1, 0, i), Wronskian(f, d, 1, 1, i));
                slope = slope * last.Value + a * last.Slope - upper.Slope * lower.Value - upper.Value * lower.Slope;
                a = a * last.Value - upper.Value * lower.Value;
            }

            result[i] = slope * Map.Slope(lambda[i]) / a;
        }
    }

    private static ComplexBuffer[] Sum(Scratch scratch, ComplexBuffer[] series, ComplexBuffer z)
    {
        var sums = new ComplexBuffer[series.Length];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = scratch.Buffer(z.Length);
        }

        for (int first = 0; first < sums.Length; first += 4)
        {
            Simd.Run(new Horner(series, first, z, sums));
        }

        return sums;
    }

    /// <summary>P·P - WW of a solution from each side, and its derivative, from the sums and theirs at one index.</summary>
    private (Complex Value, Complex Slope) Wronskian(ComplexBuffer[] sums, ComplexBuffer[] slopes, int left, int right, int index)
    {
        Complex value = 0, slope = 0;
        for (int row = 0; row <= polarizations; row++)
        {
            int own = left * (polarizations + 1) + row, other = (polarizations + right) * (polarizations + 1) + row;
            double sign = row < polarizations ? 1 : -1;
            value += sign * sums[own][index] * sums[other][index];
            slope += sign * (slopes[own][index] * sums[other][index] + sums[own][index] * slopes[other][index]);
        }

        return (value, slope);
    }

    /// <summary>Sums four series in a row.</summary>
    private readonly struct Horner(ComplexBuffer[] series, int first, ComplexBuffer z, ComplexBuffer[] sums) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            var (c0, c1, c2, c3) = (series[first], series[first + 1], series[first + 2], series[first + 3]);
            for (int i = 0; i < z.Length; i += T.Count)
            {
                Wide<T> x = z.Load<T>(i), y0 = default, y1 = default, y2 = default, y3 = default;
                for (nint n = c0.Length - 1; n >= 0; n--)
                {
                    y0 = c0.Broadcast<T>(n).Plus(y0, x);
                    y1 = c1.Broadcast<T>(n).Plus(y1, x);
                    y2 = c2.Broadcast<T>(n).Plus(y2, x);
                    y3 = c3.Broadcast<T>(n).Plus(y3, x);
                }

                sums[first].Store(i, y0);
                sums[first + 1].Store(i, y1);
                sums[first + 2].Store(i, y2);
                sums[first + 3].Store(i, y3);
            }
        }
    }
}
