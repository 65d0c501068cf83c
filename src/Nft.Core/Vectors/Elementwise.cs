using System.Runtime.CompilerServices;

namespace Nft.Vectors;

/// <summary>Whole-buffer arithmetic. Methods respect the exact length unless they say otherwise, so slices are safe.</summary>
internal static unsafe class Elementwise
{
    /// <summary>target = x y. The target may be x or y.</summary>
    public static void Multiply(ComplexBuffer x, ComplexBuffer y, ComplexBuffer target) => Simd.Run(new Product(x, y, target));

    /// <summary>target[n] = x[n] factor exp(2πi (linear n + quadratic n²)). The target may be x.</summary>
    public static void Modulate(ComplexBuffer x, Complex factor, double linear, double quadratic, ComplexBuffer target) =>
        Simd.Run(new Modulation(x, factor, linear, quadratic, target));

    /// <summary>x[n] *= exp(i rate points[n]). Both must be padded to whole vectors.</summary>
    public static void Rotate(ComplexBuffer x, double* points, double rate) => Simd.Run(new Rotation(x, points, rate / Math.Tau));

    /// <summary>|x|, in padded memory from <paramref name="scratch"/>.</summary>
    public static Span<double> Moduli(Scratch scratch, ComplexBuffer x)
    {
        double* moduli = scratch.Doubles(x.Length);
        Simd.Run(new Modulus(x, moduli));
        return new(moduli, x.Length);
    }

    /// <summary>first, first + step, …, in padded memory from <paramref name="scratch"/>.</summary>
    public static double* Ramp(Scratch scratch, double first, double step, int count)
    {
        double* ramp = scratch.Doubles(count);
        FillRamp(new Span<double>(ramp, count), first, step);
        return ramp;
    }

    [MethodImpl(Simd.Hot)]
    public static void FillRamp(Span<double> ramp, double first, double step)
    {
        for (int i = 0; i < ramp.Length; i++)
        {
            ramp[i] = first + i * step;
        }
    }

    /// <summary>target[n] = x[n stride].</summary>
    [MethodImpl(Simd.Hot)]
    public static void Gather(ComplexBuffer x, int stride, ComplexBuffer target)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] = x[i * stride];
        }
    }

    /// <summary>x = x*.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Conjugate(ComplexBuffer x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            x.Im[i] = -x.Im[i];
        }
    }

    /// <summary>x *= factor.</summary>
    public static void Scale(ComplexBuffer x, double factor) => Simd.Run(new Combination(x, factor, x, 0, x));

    /// <summary>target = xWeight x + yWeight y. The target may be x or y.</summary>
    public static void Combine(ComplexBuffer x, double xWeight, ComplexBuffer y, double yWeight, ComplexBuffer target) =>
        Simd.Run(new Combination(x, xWeight, y, yWeight, target));

    /// <summary>The largest modulus and the sum of squared moduli.</summary>
    public static (double Peak, double Energy) Measure(ComplexBuffer x) => MeasureDifference(x, x, 0);

    /// <summary>The largest |x - y|, or NaN if any is.</summary>
    public static double Distance(ComplexBuffer x, ComplexBuffer y) => MeasureDifference(x, y, 1).Peak;

    [MethodImpl(Simd.Inline)]
    public static double Norm(this Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;

    /// <summary>exp(2πi turns).</summary>
    public static Complex Turn(double turns)
    {
        var (sine, cosine) = double.SinCosPi(2 * (turns - Math.Round(turns)));
        return new(cosine, sine);
    }

    /// <summary>x y modulo 1, with no rounding error from the whole turns that are dropped.</summary>
    [MethodImpl(Simd.Inline)]
    public static T FractionOfProduct<T>(T x, T y)
        where T : unmanaged, ISimd<T> => T.AddProduct(-T.Round(x * y), x, y);

    private static (double Peak, double Energy) MeasureDifference(ComplexBuffer x, ComplexBuffer y, double weight)
    {
        (double Peak, double Energy) result = default;
        Simd.Run(new Measurement(x, y, weight, ref result));
        return (double.IsNaN(result.Energy) ? double.NaN : Math.Sqrt(result.Peak), result.Energy);
    }

    private readonly struct Rotation(ComplexBuffer x, double* points, double turnsPerUnit) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < x.Length; i += T.Count)
            {
                x.Store(i, x.Load<T>(i) * Wide<T>.Turn(FractionOfProduct(T.Load(points + i), T.All(turnsPerUnit))));
            }
        }
    }

    private readonly struct Modulus(ComplexBuffer x, double* moduli) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < x.Length; i += T.Count)
            {
                T.Store(moduli + i, T.Sqrt(x.Load<T>(i).Norm()));
            }
        }
    }

    private readonly struct Product(ComplexBuffer x, ComplexBuffer y, ComplexBuffer target) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            var (left, right, result) = (x, y, target);
            int i = 0;
            for (; i <= left.Length - T.Count; i += T.Count)
            {
                result.Store(i, left.Load<T>(i) * right.Load<T>(i));
            }

            for (; i < left.Length; i++)
            {
                result[i] = left[i] * right[i];
            }
        }
    }

    private readonly struct Combination(ComplexBuffer x, double xWeight, ComplexBuffer y, double yWeight, ComplexBuffer target) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            var (left, right, result) = (x, y, target);
            T leftWeight = T.All(xWeight), rightWeight = T.All(yWeight);
            int i = 0;
            for (; i <= left.Length - T.Count; i += T.Count)
            {
                result.Store(i, (left.Load<T>(i) * leftWeight).Plus(right.Load<T>(i), rightWeight));
            }

            for (; i < left.Length; i++)
            {
                result.Re[i] = left.Re[i] * xWeight + right.Re[i] * yWeight;
                result.Im[i] = left.Im[i] * xWeight + right.Im[i] * yWeight;
            }
        }
    }

    private readonly struct Modulation(ComplexBuffer x, Complex factor, double linear, double quadratic, ComplexBuffer target) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            var (source, result) = (x, target);
            double* tail = stackalloc double[2 * Simd.MaxLanes];
            var scale = Wide<T>.All(factor);
            for (int i = 0; i < source.Length; i += T.Count)
            {
                T n = T.Indices + T.All(i);
                var phasor = scale * Wide<T>.Turn(FractionOfProduct(n, T.All(linear)) + FractionOfProduct(n * n, T.All(quadratic)));
                if (i + T.Count <= source.Length)
                {
                    result.Store(i, source.Load<T>(i) * phasor);
                    continue;
                }

                var rest = new ComplexBuffer(tail, tail + Simd.MaxLanes, source.Length - i);
                rest.Store(0, source.Load<T>(i) * phasor);
                rest.CopyTo(result.Slice(i));
            }
        }
    }

    private readonly ref struct Measurement(ComplexBuffer x, ComplexBuffer y, double weight, ref (double Peak, double Energy) result) : IKernel
    {
        private readonly ref (double Peak, double Energy) result = ref result;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            var (left, right) = (x, y);
            T peak = default, energy = default, minus = T.All(-weight), length = T.All(left.Length);
            for (int i = 0; i < left.Length; i += T.Count)
            {
                T norm = T.IfLess(T.Indices + T.All(i), length, left.Load<T>(i).Plus(right.Load<T>(i), minus).Norm(), default);
                peak = T.Max(peak, norm);
                energy += norm;
            }

            result = (Simd.Largest(peak), T.Sum(energy));
        }
    }
}
