using System.Runtime.CompilerServices;
using Nft.Interpolation;
using Nft.Vectors;

namespace Nft.Seeds;

/// <summary>
/// |a| from |a|² = 1 - κ|b|², and the zeros of a near the real axis. Where |b| nears 1 that difference loses its digits,
/// so the caller's a is used there if it was given and belongs to this b.
/// </summary>
internal sealed unsafe class ModulusOfA
{
    private const double Faint = 1e-3;

    // A zero farther than this many grid steps from the axis is resolved by the grid itself.
    private const double NearSteps = 6;

    private readonly ContinuousSpectrum spectrum;
    private readonly Radiation radiation;
    private readonly LocalPolynomial polynomial = new();
    private readonly int kappa;

    // The largest ||a|² + κ|b|² - 1| of the caller's samples, once it has been needed.
    private double defect = double.NaN;

    public ModulusOfA(ContinuousSpectrum spectrum, Radiation radiation, int kappa) =>
        (this.spectrum, this.radiation, this.kappa) = (spectrum, radiation, kappa);

    /// <summary>The least |a| seen so far.</summary>
    public double Least { get; private set; } = 1;

    /// <summary>The error in q from not knowing a where it is small, as of the last <see cref="FindZeros"/>.</summary>
    public double Error { get; private set; }

    /// <summary>The error in q from the rounding of b, which a band of nearly total reflection magnifies by 1/|a|². A lone zero does not.</summary>
    [MethodImpl(Simd.Hot)]
    public double OpacityError()
    {
        double least = 1;
        if (kappa > 0 && Least < 0.1)
        {
            bool hasA = AIsUsable();
            double Square(int i) => hasA ? spectrum.A[i].Norm() : Math.Abs(1 - spectrum.PowerAt(i));
            int reach = (int)(2 * radiation.Period / radiation.Duration) + 1;
            for (int i = reach; i + reach < spectrum.Xi.Length; i++)
            {
                double own = Square(i);
                least = own < least ? Math.Min(least, Math.Max(own, Math.Max(Square(i - reach), Square(i + reach)))) : least;
            }
        }

        return radiation.HalfBand * Math.Min(1, 1e-16 * (kappa > 0 ? 1 / least : 10 * radiation.Peak));
    }

    /// <summary>Writes ln|a| into the real parts of <paramref name="target"/>, which may be a row of b, for b at given offsets in ξ.</summary>
    public void LogModulus(double* offsets, ComplexRows b, ComplexBuffer target)
    {
        using var scratch = Scratch.Open();
        double* squares = scratch.Doubles(b.Length);
        double least = FillSquares(b, kappa, squares);
        for (int i = 0; least < Faint && i < b.Length; i++)
        {
            squares[i] = squares[i] < Faint ? Refine(radiation.BandCenter + offsets[i], squares[i]) : squares[i];
        }

        Least = Math.Min(Least, Math.Sqrt(Math.Max(least, 0)));
        Simd.Run(new HalfLog(squares, target));
    }

    /// <summary>For a caller that makes no use of the zeros, and so does not suffer their <see cref="Error"/>.</summary>
    public void ForgetZeros() => Error = 0;

    /// <summary>The zeros on or just below the axis, as offsets in ξ, from b on an even grid.</summary>
    public Complex[] FindZeros(double* offsets, ComplexRows b)
    {
        using var scratch = Scratch.Open();
        double* squares = scratch.Doubles(b.Length);
        FillSquares(b, kappa, squares);
        Error = 0;
        var zeros = new List<Complex>();
        var window = new Complex[LocalPolynomial.MaxPoints + 1];
        int reach = window.Length / 2;
        for (int i = NextDip(squares, reach, b.Length - reach); i >= 0; i = NextDip(squares, i + 1, b.Length - reach))
        {
            for (int j = 0; j < window.Length; j++)
            {
                window[j] = squares[i - reach + j];
            }

            Complex zero = Locate(new ReadOnlySpan<double>(offsets + i - reach, window.Length), window);
            if (Complex.IsFinite(zero))
            {
                zeros.Add(zero);
            }
        }

        return [.. zeros];
    }

    [MethodImpl(Simd.Hot)]
    private static double FillSquares(ComplexRows b, double kappa, double* squares)
    {
        Simd.Run(new Complement(b, kappa, squares));
        double least = 1;
        for (int i = 0; i < b.Length; i++)
        {
            least = double.MinNative(least, squares[i]);
        }

        return least;
    }

    /// <summary>The next minimum whose parabola has its roots near the axis, or -1.</summary>
    [MethodImpl(Simd.Hot)]
    private static int NextDip(double* squares, int start, int end)
    {
        for (int i = start; i < end; i++)
        {
            double bend = (squares[i - 1] + squares[i + 1]) / 2 - squares[i];
            if (squares[i] < NearSteps * NearSteps * bend && squares[i] <= squares[i - 1] && squares[i] < squares[i + 1] && bend > 1e-12)
            {
                return i;
            }
        }

        return -1;
    }

    private Complex Locate(ReadOnlySpan<double> offsets, ReadOnlySpan<Complex> squares)
    {
        double offset = offsets[offsets.Length / 2], step = offsets[1] - offsets[0];
        polynomial.Fit(offsets, squares, offset);
        double bottom = Descend(offset, step), noise = 0;
        if (polynomial.At(bottom).Value.Real < Faint)
        {
            // The depth of a zero this close is the square root of a small number, which the caller's own samples may give better.
            noise = FitError(offsets, squares, bottom, step);
            var (ownOffsets, ownSquares) = CallersSquares(bottom);
            double ownNoise = FitError(ownOffsets, ownSquares, bottom, radiation.Step);
            bool own = ownNoise <= noise + radiation.InterpolationError;
            noise = own ? ownNoise : noise + radiation.InterpolationError;
            polynomial.Fit(own ? ownOffsets : offsets, own ? ownSquares : squares, bottom);
            bottom = Descend(bottom, step);
        }

        var (value, _, curvature) = polynomial.At(bottom);
        double sharpness = curvature.Real / 2, depth = Math.Sqrt(Math.Max(value.Real, 0) / sharpness);
        Least = Math.Min(Least, Math.Sqrt(Math.Max(value.Real, 0)));
        Complex zero = new(bottom, -depth);
        if (depth > 1e-6 * step)
        {
            // Rounding in |b|² limits how well a nearly double root can settle.
            zero = polynomial.Root(zero, Math.Max(1e-9 * step, 1e-15 / (sharpness * depth)));
        }

        if (!((zero - bottom).Magnitude <= 1.5 * NearSteps * step))
        {
            return Complex.NaN;
        }

        noise = Math.Max(noise + 4e-16, -value.Real);
        double doubt = Math.Sqrt(depth * depth + noise / sharpness) - depth;
        if (value.Real < Faint && AIsUsable())
        {
            polynomial.Fit(spectrum.Xi.AsSpan(), spectrum.A.AsSpan(), radiation.BandCenter + bottom);
            Complex root = polynomial.Root(radiation.BandCenter + bottom, 1e-9 * step) - radiation.BandCenter;
            root = new(root.Real, -Math.Abs(root.Imaginary));

            // Its depth squared is what |b| fixes well, so that is where the two must agree.
            if (Math.Abs(root.Real - zero.Real) < 1e-4 * step
                && sharpness * Math.Abs(root.Imaginary * root.Imaginary - depth * depth) < 1e-9 + 1e-3 * value.Real)
            {
                double rootDoubt = FitError(spectrum.Xi.AsSpan(), spectrum.A.AsSpan(), radiation.BandCenter + bottom,
                    radiation.Step) / Math.Sqrt(sharpness);

                // Very close to the axis a overrules |b|. Farther out it only sharpens what |b| says.
                double shift = (root - zero).Magnitude;
                bool isBetter = value.Real < Faint * Faint ? rootDoubt < doubt + shift : rootDoubt < doubt && shift < 2 * doubt;
                (zero, doubt) = isBetter ? (root, rootDoubt) : (zero, doubt);
            }
        }
        else if (value.Real < 2 * noise)
        {
            zero = bottom;
        }

        Error = Math.Max(Error, 2 * doubt);
        return new(zero.Real, -Math.Abs(zero.Imaginary));
    }

    /// <summary>The fitted polynomial's minimum within a step of a point.</summary>
    private double Descend(double start, double step)
    {
        double bottom = start;
        for (int iteration = 0; iteration < 6; iteration++)
        {
            var (_, slope, bend) = polynomial.At(bottom);
            bottom = Math.Clamp(bottom - slope.Real / bend.Real, start - step, start + step);
        }

        return bottom;
    }

    /// <summary>The error of a fit near a point; one of the two places tried lies between samples.</summary>
    private double FitError(ReadOnlySpan<double> x, ReadOnlySpan<Complex> y, double point, double step)
    {
        polynomial.Fit(x, y, point);
        double error = polynomial.AtCenter().Error;
        polynomial.Fit(x, y, point + step / 2);
        return Math.Max(error, polynomial.AtCenter().Error);
    }

    private (double[] Offsets, Complex[] Squares) CallersSquares(double offset)
    {
        int found = spectrum.Xi.AsSpan().BinarySearch(radiation.BandCenter + offset);
        int count = Math.Min(LocalPolynomial.MaxPoints + 2, spectrum.Xi.Length);
        int first = Math.Clamp((found < 0 ? ~found : found) - count / 2, 0, spectrum.Xi.Length - count);
        var (offsets, squares) = (new double[count], new Complex[count]);
        for (int i = 0; i < count; i++)
        {
            (offsets[i], squares[i]) = (spectrum.Xi[first + i] - radiation.BandCenter, 1 - kappa * spectrum.PowerAt(first + i));
        }

        return (offsets, squares);
    }

    private double Refine(double xi, double square)
    {
        if (AIsUsable())
        {
            polynomial.Fit(spectrum.Xi.AsSpan(), spectrum.A.AsSpan(), xi);
            var (a, error) = polynomial.AtCenter();

            // It must differ by more than its own error, and by no more than the noise that it is meant to avoid.
            double difference = Math.Abs(a.Norm() - square);
            if (difference >= 4 * a.Magnitude * error && difference <= 4 * (defect + radiation.InterpolationError))
            {
                return a.Norm();
            }
        }

        return square;
    }

    private bool AIsUsable()
    {
        if (double.IsNaN(defect))
        {
            defect = spectrum.A.IsEmpty ? 1 : 0;
            for (int i = 0; i < spectrum.A.Length; i++)
            {
                defect = Math.Max(defect, Math.Abs(spectrum.A[i].Norm() + kappa * spectrum.PowerAt(i) - 1));
            }
        }

        return defect < 1e-6;
    }

    private readonly struct Complement(ComplexRows b, double kappa, double* squares) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < b.Length; i += T.Count)
            {
                T.Store(squares + i, T.SubtractProduct(T.All(1), T.All(kappa), b.Norm<T>(i)));
            }
        }
    }

    private readonly struct HalfLog(double* squares, ComplexBuffer target) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < target.Length; i += T.Count)
            {
                // A square below 0 is noise, whose size is the best guess of the true one.
                T.Store(target.Re + i, T.All(0.5) * T.Log(T.Max(T.Abs(T.Load(squares + i)), T.All(1e-30))));
            }
        }
    }
}
