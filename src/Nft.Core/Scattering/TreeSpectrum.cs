using System.Runtime.CompilerServices;
using Nft.Interpolation;
using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>a and b over a band from a <see cref="TransferTree"/>: the fast forward transform.</summary>
internal sealed unsafe class TreeSpectrum : IBandSpectrum
{
    private readonly FourierSeries alpha, beta;
    private readonly FourierSeries? carrier;
    private readonly Interval band, support;

    public TreeSpectrum(Scratch scratch, Potential potential, int kappa, Interval wanted, double tolerance, Workers workers)
    {
        support = potential.Support;
        band = wanted.Widen(1e-3 / support.Length + 1e-15 * wanted.Reach);
        double width = Ladder.Periods(tolerance / 4) * potential.ShortestPeriod(band, 0, tolerance);
        int panels = PanelRun.CountFor(support.Length, width);
        double drift = 1e-15 * band.Reach * support.Length;
        bool calibrate = drift > tolerance / 10;
        double rounding = 6e-16 * Math.Sqrt(panels) + (calibrate ? drift / 5 : drift);
        double goal = Math.Max(tolerance - rounding, rounding / 4);

        var tree = new TransferTree(potential, kappa, band, goal, workers);
        var whole = new Transfer(scratch, tree.NodesFor(support.Length));
        double error = tree.Compute(width, whole);
        Size = kappa > 0 ? 1 : Math.Max(1, Elementwise.Measure(whole.Alpha).Peak);
        Error = error + 0.1 * goal + rounding;
        ComplexBuffer twiddles = Chebyshev.Twiddles(scratch, whole.Count), coefficients = scratch.Zeros(2 * whole.Count);
        int degree = Math.Min(whole.Count - 1, Chebyshev.NodesFor(band.Length / 2 * support.Length, 0.01 * goal));
        alpha = ToSeries(scratch, whole.Alpha, twiddles, coefficients, degree, goal / 20);
        beta = ToSeries(scratch, whole.Beta, twiddles, coefficients, degree, goal / 20);
        if (calibrate)
        {
            // The phase ξL of α is rounded the same way on every panel. The same tree on no signal measures that, to be divided out.
            new TransferTree(new EmptyPotential(potential), kappa, band, goal, workers).Compute(width, whole);
            carrier = ToSeries(scratch, whole.Alpha, twiddles, coefficients, degree, goal / 20);
        }
    }

    public double Size { get; }

    public double Error { get; }

    public void Evaluate(double* xi, ComplexBuffer a, ComplexBuffer b)
    {
        using var scratch = Scratch.Open();
        double* angles = scratch.Doubles(a.Length);
        FillAngles(xi, angles, a.Length, band.Center, 2 / band.Length);
        alpha.Evaluate(angles, a);
        if (carrier is null)
        {
            Elementwise.Rotate(a, xi, support.Length);
        }
        else
        {
            // 1 / c is c* (2 - |c|²) to rounding, as |c| is so close to 1.
            carrier.Evaluate(angles, b);
            for (int i = 0; i < a.Length; i++)
            {
                a[i] *= Complex.Conjugate(b[i]) * (2 - b[i].Norm());
            }
        }

        beta.Evaluate(angles, b);
        if (support.Center != 0)
        {
            Elementwise.Rotate(b, xi, -2 * support.Center);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void FillAngles(double* xi, double* angles, int count, double center, double scale)
    {
        for (int i = 0; i < count; i++)
        {
            // The Chebyshev angle less a quarter turn, which rounds less than the angle itself where it matters most.
            angles[i] = Math.Asin(Math.Clamp((center - xi[i]) * scale, -1, 1));
        }
    }

    private static FourierSeries ToSeries(Scratch scratch, ComplexBuffer values, ComplexBuffer twiddles,
        ComplexBuffer coefficients, int degree, double error)
    {
        Chebyshev.ToCoefficients(values, twiddles, coefficients);
        ComplexBuffer negative = coefficients.Slice(coefficients.Length - degree);
        coefficients.Slice(1, degree).CopyTo(negative);
        negative.Reverse();
        Elementwise.Modulate(coefficients, 1, 0.25, 0, coefficients);
        return new FourierSeries(scratch, coefficients, degree, new Interval(0, Math.Tau), error);
    }
}
