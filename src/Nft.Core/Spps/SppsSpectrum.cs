using System.Runtime.CompilerServices;
using Nft.Potentials;
using Nft.Scattering;
using Nft.Vectors;

namespace Nft.Spps;

/// <summary>a and b over a band from the <see cref="JostSeries"/>, refined until an independent integration agrees with them.</summary>
internal sealed unsafe class SppsSpectrum : IBandSpectrum
{
    private const int MaxAttempts = 4;
    private const double Growth = 1.4;

    private readonly double time, kappa;

    public SppsSpectrum(Scratch scratch, Potential potential, int kappa, Interval band, double height, double time, double tolerance, Workers workers)
    {
        (this.time, this.kappa) = (time, kappa);
        var reference = new TreeSpectrum(scratch, potential, kappa, band, tolerance / 10, workers);
        int count = 33 + (int)(band.Length * potential.Support.Length / 4);
        double* xi = Elementwise.Ramp(scratch, band.Low, band.Length / (count - 1), count);
        Transfer expected = new(scratch, count), actual = new(scratch, count);
        reference.Evaluate(xi, expected.Alpha, expected.Beta);
        Size = reference.Size;
        double reach = Math.Max(time - potential.Support.Low, potential.Support.High - time);
        bool isPulse = Math.Max(potential.CutArea, potential.SamplingError) < tolerance;
        for (int attempt = 0, bandAttempts = 0; ; attempt++)
        {
            SeriesPlan plan = SeriesPlan.ForBand(potential, band, height, reach, tolerance, Math.Pow(Growth, bandAttempts));
            SeriesPlan shorter = SeriesPlan.ForPulse(potential, reach, tolerance, Math.Pow(Growth, attempt));
            isPulse &= shorter.Cost < plan.Cost / 2;
            bandAttempts += isPulse ? 0 : 1;
            Series = new JostSeries(scratch, potential, kappa, time, isPulse ? shorter : plan, workers);
            Evaluate(xi, actual.Alpha, actual.Beta);
            double distance = Math.Max(Elementwise.Distance(actual.Alpha, expected.Alpha), Elementwise.Distance(actual.Beta, expected.Beta)) / Size;
            (double previous, Error) = (Error, 1.5 * distance + reference.Error);
            bool stalled = attempt > 0 && Error > previous / 4;
            if (Error <= tolerance || distance < reference.Error || bandAttempts == MaxAttempts || (bandAttempts > 1 && stalled))
            {
                break;
            }

            isPulse &= !stalled;
        }
    }

    public JostSeries Series { get; }

    public double Size { get; }

    public double Error { get; }

    public void Evaluate(double* xi, ComplexBuffer a, ComplexBuffer b)
    {
        using var scratch = Scratch.Open();
        Simd.Run(new ToCircle(xi, Series.Map, a));
        Simd.Run(new Wronskians(Series.Sum(scratch, a), kappa, a, b));
        Elementwise.Rotate(b, xi, -2 * time);
    }

    private readonly struct ToCircle(double* xi, DiskMap map, ComplexBuffer z) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < z.Length; i += T.Count)
            {
                var top = new Wide<T>(T.All(map.Scale), T.Load(xi + i) - T.All(map.Center));
                z.Store(i, top * top * (T.All(1) / top.Norm()));
            }
        }
    }

    private readonly struct Wronskians(ComplexBuffer[] sums, double kappa, ComplexBuffer a, ComplexBuffer b) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < a.Length; i += T.Count)
            {
                Wide<T> phi1 = sums[0].Load<T>(i), phi2 = sums[1].Load<T>(i), psi2 = sums[2].Load<T>(i), psi1 = sums[3].Load<T>(i);
                a.Store(i, (phi1 * psi2).Minus(phi2, psi1));
                b.Store(i, phi2.TimesConjugate(psi2).PlusConjugate(phi1 * T.All(kappa), psi1));
            }
        }
    }
}
