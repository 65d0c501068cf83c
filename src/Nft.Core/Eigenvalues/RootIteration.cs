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
internal sealed unsafe class RootIteration(AxisScan scan, Complex[] points, double height, double duration, Workers workers)
{
    private const int RestartEvery = 40;

    private readonly double[] lastSteps = new double[points.Length];

    /// <summary>Moves the points to the zeros, as far as they settle.</summary>
    /// <param name="function">a'/a.</param>
    /// <param name="cost">The vector operations of one call.</param>
    /// <param name="maxIterations">When to give up.</param>
    public void Run(LogDerivative function, double cost, int maxIterations)
    {
        var moving = new int[points.Length];
        Complex[] positions = new Complex[points.Length], slopes = new Complex[points.Length];
        int count = points.Length;
        for (int k = 0; k < count; k++)
        {
            (moving[k], lastSteps[k]) = (k, double.PositiveInfinity);
        }

        for (int iteration = 1; count > 0 && iteration <= maxIterations; iteration++)
        {
            for (int i = 0; i < count; i++)
            {
                positions[i] = points[moving[i]];
            }

            int batches = (count + Simd.MaxLanes - 1) / Simd.MaxLanes, total = count;
            workers.For(batches, batches * cost, batch =>
            {
                int first = batch * Simd.MaxLanes, length = Math.Min(Simd.MaxLanes, total - first);
                function(positions.AsSpan(first, length), slopes.AsSpan(first, length));
            });
            count = 0;
            for (int i = 0; i < total; i++)
            {
                if (!Move(moving[i], slopes[i], iteration))
                {
                    moving[count++] = moving[i];
                }
            }
        }
    }

    /// <returns>Whether the point has settled.</returns>
    [MethodImpl(Simd.Hot)]
    private bool Move(int k, Complex logDerivative, int iteration)
    {
        if (!Complex.IsFinite(logDerivative))
        {
            return true;
        }

        Complex point = points[k], rest = logDerivative;
        Simd.Run(new RadiationSlope(scan, new(point.Real, Math.Max(point.Imaginary, scan.Step / 2)), ref rest));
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
        points[k] = new(Math.Clamp(point.Real + step.Real, scan.Band.Low, scan.Band.High), Math.Min(point.Imaginary + step.Imaginary, height));

        double distance = 1 / logDerivative.Magnitude, scale = Math.Min(point.Imaginary, 10 / duration), previous = lastSteps[k];
        lastSteps[k] = distance;
        bool settled = distance < 1e-5 * Math.Min(scale, Math.Sqrt(nearest)) || (distance >= previous && distance < 1e-6 / duration);
        if (!settled && (points[k].Imaginary < 1e-15 / duration || (iteration % RestartEvery == 0 && distance > 0.3 * Math.Min(point.Imaginary, Math.Sqrt(nearest)))))
        {
            // A point that has fallen to the axis or is going round in circles starts afresh, at a quasi-random place.
            double across = (0.7548776662 * (iteration + 7 * k)) % 1, up = (0.5698402910 * (iteration + 7 * k)) % 1;
            points[k] = new(scan.Band.Low + scan.Band.Length * (0.2 + 0.6 * across), height * (0.05 + 0.5 * up));
        }

        return settled;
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
