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

    // The plan for a pulse is a guess that may have to be repeated, so it must be clearly cheaper.
    private const double PulseShare = 0.6;

    // Panels times terms: a few minutes' work.
    private const double MaxWork = 2e10;

    private readonly int kappa, polarizations;
    private readonly JostSeries[] segments;

    /// <summary>One series for the whole signal, at a time, that also holds above the band up to a height.</summary>
    public SppsSpectrum(Scratch scratch, Potential potential, int kappa, Interval band, double height, double time, double tolerance, Workers workers)
        : this(scratch, potential, kappa, band, height, time, null, tolerance, workers)
    {
    }

    /// <summary>As many series as are cheapest for a number of real ξ.</summary>
    public SppsSpectrum(Scratch scratch, Potential potential, int kappa, Interval band, int sums, double tolerance, Workers workers)
        : this(scratch, potential, kappa, band, 0, potential.Support.Center, sums, tolerance, workers)
    {
    }

    private SppsSpectrum(Scratch scratch, Potential potential, int kappa, Interval band, double height, double time, int? sums, double tolerance,
        Workers workers)
    {
        (this.kappa, polarizations) = (kappa, potential.Polarizations);
        var reference = new TreeSpectrum(scratch, potential, kappa, band, tolerance / 10, workers);
        int count = 33 + (int)(band.Length * potential.Support.Length / 4);
        double* xi = Elementwise.Ramp(scratch, band.Low, band.Length / (count - 1), count);
        Transfer expected = reference.Evaluate(scratch, xi, count);
        Size = reference.Size;
        double reach = Math.Max(time - potential.Support.Low, potential.Support.High - time);
        bool isPulse = Math.Max(potential.CutArea, potential.SamplingError) < tolerance;
        for (int attempt = 0, bandAttempts = 0; ; attempt++)
        {
            double effort = Math.Pow(Growth, bandAttempts), duration = potential.Support.Length;
            int allSums = count + (sums ?? 0);
            SeriesPlan plan = sums is null
                ? SeriesPlan.ForBand(potential, band, height, reach, tolerance, effort)
                : SeriesPlan.InSegments(potential, band, allSums, tolerance, effort);
            SeriesPlan shorter = SeriesPlan.ForPulse(potential, reach, tolerance, Math.Pow(Growth, attempt));
            isPulse &= shorter.Cost(duration, allSums) < PulseShare * plan.Cost(duration, allSums);
            bandAttempts += isPulse ? 0 : 1;
            segments = Expand(scratch, potential, time, isPulse ? shorter : plan, workers);
            double distance = Evaluate(scratch, xi, count).DistanceTo(expected) / Size;
            (double previous, Error) = (Error, 1.5 * distance + reference.Error);
            bool stalled = attempt > 0 && Error > previous / 4;
            if (Error <= tolerance || distance < reference.Error || bandAttempts == MaxAttempts || (bandAttempts > 1 && stalled))
            {
                break;
            }

            isPulse &= !stalled;
        }
    }

    /// <summary>The series of a spectrum that was asked for as one.</summary>
    public JostSeries Series => segments[0];

    public double Size { get; }

    public double Error { get; }

    public Transfer Evaluate(Scratch scratch, double* xi, int count)
    {
        var column = Transfer.Column(scratch, count, polarizations);
        using var temporary = Scratch.Open();
        ComplexBuffer z = temporary.Buffer(count);
        Simd.Run(new ToCircle(xi, Series.Map, z));
        column.SetProduct(segments.Length, kappa, (index, target) =>
        {
            using var sums = Scratch.Open();
            if (polarizations == 1)
            {
                Simd.Run(new Wronskians(segments[index].Sum(sums, z), kappa, target.Alpha, target.Beta(0)));
            }
            else
            {
                Simd.Run(new DualWronskians(segments[index].Sum(sums, z), kappa, target));
            }

            target.Delay(xi, segments[index].Time);
        });
        return column;
    }

    private JostSeries[] Expand(Scratch scratch, Potential potential, double time, SeriesPlan plan, Workers workers)
    {
        Interval support = potential.Support;
        if (polarizations * plan.Terms * support.Length / plan.PanelWidth > MaxWork)
        {
            throw new InvalidInputException("The signal is too long and wide for the spps method, whose cost grows with the square of that "
                + "product. Use the method fast or auto.");
        }

        var series = new JostSeries[plan.Segments];
        for (int index = 0; index < series.Length; index++)
        {
            Interval part = support.Part(index, series.Length);
            series[index] = new JostSeries(scratch, potential, kappa, part, series.Length == 1 ? time : part.Center, plan, workers);
        }

        return series;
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

    /// <summary>
    /// The scattering matrix of two polarizations. Its rows are χ = ψ1 × ψ2 and each ψ† diag(κ, 1, 1). Its columns are φ and the two
    /// solutions that start in v, which on the real axis are the conjugates of the rows that the left series hold.
    /// </summary>
    private readonly struct DualWronskians(ComplexBuffer[] sums, double kappa, Transfer target) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < target.Count; i += T.Count)
            {
                Triple<T> chi = Solution<T>(2, 1, i).Cross(Solution<T>(3, 1, i)), first = Solution<T>(2, kappa, i), second = Solution<T>(3, kappa, i);
                for (int column = 0; column < target.Columns; column++)
                {
                    Triple<T> v = column == 0 ? Solution<T>(0, -1, i).Cross(Solution<T>(1, -1, i)) : Solution<T>(column - 1, -kappa, i).Conjugate();
                    target[3 * column].Store(i, chi.Dot(v));
                    target[3 * column + 1].Store(i, v.DotConjugate(first));
                    target[3 * column + 2].Store(i, v.DotConjugate(second));
                }
            }
        }

        /// <summary>(sign W, P) of one of the two solutions from the left and the two from the right.</summary>
        [MethodImpl(Simd.Hot)]
        private Triple<T> Solution<T>(int solution, double sign, int index)
            where T : unmanaged, ISimd<T> =>
            new(sums[3 * solution + 2].Load<T>(index) * T.All(sign), sums[3 * solution].Load<T>(index), sums[3 * solution + 1].Load<T>(index));
    }
}
