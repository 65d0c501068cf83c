using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>Gives a'/a for up to eight λ.</summary>
internal delegate void LogDerivative(ReadOnlySpan<Complex> lambda, Span<Complex> result);

/// <summary>
/// Aberth's simultaneous iteration, in the hyperbolic plane. a is the radiation's factor times Π (λ - λk) / (λ - λk*); each point
/// divides out the radiation and the other points, and moves to the one eigenvalue that would explain what is left.
/// Points repel each other, so none is found twice, and no step leaves the upper half-plane.
/// </summary>
internal sealed unsafe class RootIteration(AxisScan? scan, Complex[] points, Interval band, double height, double duration, Workers workers)
{
    private readonly double[] lastSteps = new double[points.Length];

    /// <summary>Moves the points to the zeros, and sorts those that have settled to the front.</summary>
    /// <param name="function">a'/a.</param>
    /// <param name="cost">The vector operations of one call.</param>
    /// <param name="settled">How many points at the front are zeros already.</param>
    /// <param name="maxIterations">When to give up.</param>
    /// <returns>How many points have settled.</returns>
    public int Run(LogDerivative function, double cost, int settled, int maxIterations)
    {
        var slopes = new Complex[points.Length];
        lastSteps.AsSpan().Fill(double.PositiveInfinity);
        for (int iteration = 1; settled < points.Length && iteration <= maxIterations; iteration++)
        {
            int start = settled, batches = (points.Length - start + Simd.MaxLanes - 1) / Simd.MaxLanes;
            workers.For(batches, batches * cost, batch =>
            {
                int first = start + batch * Simd.MaxLanes, length = Math.Min(Simd.MaxLanes, points.Length - first);
                function(points.AsSpan(first, length), slopes.AsSpan(first, length));
            });
            for (int k = start; k < points.Length; k++)
            {
                if (Move(k, slopes[k]))
                {
                    (points[k], points[settled], lastSteps[k]) = (points[settled], points[k], lastSteps[settled]);
                    settled++;
                }
            }
        }

        return settled;
    }

    /// <returns>Whether the point has settled.</returns>
    [MethodImpl(Simd.Hot)]
    private bool Move(int k, Complex logDerivative)
    {
        if (!Complex.IsFinite(logDerivative))
        {
            return true;
        }

        Complex point = points[k], rest = logDerivative;
        if (scan is not null)
        {
            Simd.Run(new RadiationSlope(scan, new(point.Real, Math.Max(point.Imaginary, scan.Step / 2)), ref rest));
        }

        double nearest = double.PositiveInfinity;
        for (int j = 0; j < points.Length; j++)
        {
            Complex direct = point - points[j], image = point - Complex.Conjugate(points[j]);
            if (direct != 0)
            {
                rest -= Complex.Conjugate(direct) * (1 / direct.Norm()) - Complex.Conjugate(image) * (1 / image.Norm());
                nearest = Math.Min(nearest, direct.Norm());
            }
        }

        // In the disk centered on the point, a lone zero at m gives the slope m* - 1/m.
        var unit = new Complex(0, 2 * point.Imaginary);
        Complex slope = rest * unit;
        double size = slope.Magnitude, radius = Math.Min(0.8, 2 / (Math.Sqrt(size * size + 4) + size));
        Complex m = size > 0 ? Complex.Conjugate(slope) * (-radius / size) : 0, step = m * unit / (1 - m);
        points[k] = new(Math.Clamp(point.Real + step.Real, band.Low, band.High), Math.Min(point.Imaginary + step.Imaginary, height));

        double distance = 1 / logDerivative.Magnitude, scale = Math.Min(point.Imaginary, 10 / duration), previous = lastSteps[k];
        lastSteps[k] = distance;
        return distance < 1e-5 * Math.Min(scale, Math.Sqrt(nearest)) || (distance >= previous && distance < 1e-6 / duration);
    }

    /// <summary>Subtracts the radiation's share of a'/a, which is (1/πi) ∫ ln|a| / (ξ - λ)² dξ.</summary>
    private readonly ref struct RadiationSlope(AxisScan scan, Complex point, ref Complex slope) : IKernel
    {
        private readonly ref Complex slope = ref slope;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            // Exact for values that are constant on each cell, which keeps points close to the axis accurate.
            Wide<T> sum = default;
            T quarter = T.All(scan.Step * scan.Step / 4);
            for (int i = 0; i < scan.Cells; i += T.Count)
            {
                Wide<T> offset = new(T.Load(scan.Centers + i) - T.All(point.Real), T.All(point.Imaginary)), square = offset * offset;
                square = new(square.Re - quarter, square.Im);
                sum = sum.Plus(square, T.Load(scan.LogModulus + i) / square.Norm());
            }

            slope += sum.Sum() * new Complex(0, scan.Step / Math.PI);
        }
    }
}
