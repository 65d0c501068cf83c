using System.Runtime.CompilerServices;
using Nft.Fourier;
using Nft.Potentials;
using Nft.Scattering;
using Nft.Vectors;

namespace Nft.Spps;

/// <summary>The two Jost solutions at one time as tapered power series in z.</summary>
internal sealed unsafe class JostSeries
{
    /// <summary>Expands the part of a signal on a support, at a time inside it. The series last as long as <paramref name="scratch"/> is open.</summary>
    public JostSeries(Scratch scratch, Potential potential, int kappa, Interval support, double time, SeriesPlan plan, Workers workers)
    {
        Time = time;
        (Map, double terms, double middle, double width, double panelWidth) = plan;
        PanelRun[][] sides = [PanelRun.Cover(potential, support with { High = time }, panelWidth),
            PanelRun.Cover(potential, support with { Low = time }, panelWidth)];
        for (int i = 0; i < 4; i++)
        {
            (Coefficients[i], Tapered[i]) = (scratch.Buffer((int)terms + 1), scratch.Buffer((int)terms + 1));
        }

        workers.For(2, 50 * terms * support.Length / panelWidth, side =>
            Recurrence.Run(potential, sides[side], side == 1, kappa, Map, Coefficients[2 * side], Coefficients[2 * side + 1], workers));
        ComplexBuffer taper = Taper.Erfc(scratch, Tapered[0].Length, middle, width);
        for (int i = 0; i < 4; i++)
        {
            Elementwise.Multiply(Coefficients[i], taper, Tapered[i]);
        }
    }

    public double Time { get; }

    public DiskMap Map { get; }

    /// <summary>
    /// The plain coefficients of φ1 exp(iλτ), φ2 exp(iλτ), ψ2 exp(-iλτ) and ψ1 exp(-iλτ), where τ counts from the time of expansion.
    /// </summary>
    public ComplexBuffer[] Coefficients { get; } = new ComplexBuffer[4];

    /// <summary>The same times the taper.</summary>
    public ComplexBuffer[] Tapered { get; } = new ComplexBuffer[4];

    /// <summary>The four sums, in the order of <see cref="Coefficients"/>, at padded values of z.</summary>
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

        var derivatives = new ComplexBuffer[4];
        ComplexBuffer powers = scratch.Zeros(Tapered[0].Length - 1);
        Elementwise.FillRamp(powers.Reals, 1, 1);
        for (int i = 0; i < 4; i++)
        {
            Elementwise.Multiply(powers, Tapered[i].Slice(1), derivatives[i] = scratch.Buffer(powers.Length));
        }

        ComplexBuffer[] f = Sum(scratch, z), d = Sum(scratch, derivatives, z);
        for (int i = 0; i < lambda.Length; i++)
        {
            Complex slope = d[0][i] * f[2][i] + f[0][i] * d[2][i] - d[1][i] * f[3][i] - f[1][i] * d[3][i];
            result[i] = slope * Map.Slope(lambda[i]) / (f[0][i] * f[2][i] - f[1][i] * f[3][i]);
        }
    }

    private static ComplexBuffer[] Sum(Scratch scratch, ComplexBuffer[] series, ComplexBuffer z)
    {
        ComplexBuffer[] sums = [scratch.Buffer(z.Length), scratch.Buffer(z.Length), scratch.Buffer(z.Length), scratch.Buffer(z.Length)];
        Simd.Run(new Horner(series, z, sums));
        return sums;
    }

    private readonly struct Horner(ComplexBuffer[] series, ComplexBuffer z, ComplexBuffer[] sums) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            var (c0, c1, c2, c3) = (series[0], series[1], series[2], series[3]);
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

                sums[0].Store(i, y0);
                sums[1].Store(i, y1);
                sums[2].Store(i, y2);
                sums[3].Store(i, y3);
            }
        }
    }
}
