using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Eigenvalues;

/// <summary>Gives a'/a for up to eight λ.</summary>
internal delegate void LogDerivative(ReadOnlySpan<Complex> lambda, Span<Complex> result);

/// <summary>The share of a'/a that the eigenvalues being sought do not explain.</summary>
internal interface IBackground
{
    /// <summary>Whether <see cref="Slope"/> includes the poles of a at the eigenvalues' mirror images.</summary>
    bool HoldsImages { get; }

    Complex Slope(Complex point);
}

/// <summary>
/// Aberth's simultaneous iteration, in the hyperbolic plane. a is a background times Π (λ - λk) / (λ - λk*); each point divides out
/// the background and the other points, and moves to the one eigenvalue that would explain what is left.
/// Points repel each other, so none is found twice, and no step leaves the upper half-plane.
/// </summary>
internal sealed unsafe class RootIteration(Complex[] points, IBackground? background, double duration, Workers workers)
{
    // A crowd of n points that is far from its zeros creeps, by 1/n of the way each time. So a point that keeps its heading lengthens
    // its stride, and one that turns shortens it. That takes a gas of 128 solitons from 380 rounds to 30.
    private const double SameHeading = 0.7, Lengthening = 1.6, Shortening = 0.4;

    // The longest plain and lengthened steps, as radii in the unit disk around a point.
    private const double LongestStep = 0.8, LongestStride = 0.5;

    // Shares of the distance to the next point or the axis. Within the first, one more step reaches rounding. Within the second, a step
    // that no longer shrinks is rounding itself, as in a strongly chirped pulse.
    private const double Close = 1e-5, CloseIfStalled = 1e-3;

    private readonly Track[] tracks = new Track[points.Length];

    public Complex[] Points => points;

    /// <summary>Moves the points to the zeros, and sorts those that have settled to the front.</summary>
    /// <param name="function">a'/a.</param>
    /// <param name="cost">The vector operations of one call.</param>
    /// <param name="region">Where the function holds.</param>
    /// <param name="settled">How many points at the front are zeros already.</param>
    /// <param name="patience">The rounds to go on for after the last point that settled.</param>
    /// <returns>How many points have settled.</returns>
    public int Run(LogDerivative function, double cost, SearchRegion region, int settled, int patience)
    {
        // A point that is drawn to a zero below the axis must not underflow.
        region = region with { Floor = Math.Max(region.Floor, 1e-30 * region.Height) };
        var slopes = new Complex[points.Length];
        for (int k = settled; k < points.Length; k++)
        {
            (points[k], tracks[k]) = (region.Clamp(points[k]), new Track(double.PositiveInfinity, 0, 1));
        }

        for (int idle = 0; settled < points.Length && idle < patience; idle++)
        {
            int start = settled, batches = (points.Length - start + Simd.MaxLanes - 1) / Simd.MaxLanes;
            workers.For(batches, batches * cost, batch =>
            {
                int first = start + batch * Simd.MaxLanes, length = Math.Min(Simd.MaxLanes, points.Length - first);
                function(points.AsSpan(first, length), slopes.AsSpan(first, length));
            });
            for (int k = start; k < points.Length; k++)
            {
                if (Move(k, slopes[k], region))
                {
                    (points[k], points[settled], tracks[k]) = (points[settled], points[k], tracks[settled]);
                    (settled, idle) = (settled + 1, 0);
                }
            }
        }

        return settled;
    }

    /// <returns>Whether the point has settled.</returns>
    private bool Move(int k, Complex logDerivative, SearchRegion region)
    {
        if (!Complex.IsFinite(logDerivative))
        {
            return true;
        }

        Complex point = points[k], unit = new(0, 2 * point.Imaginary);
        var (others, nearest) = OtherPoints(point);
        others += background is null ? 0 : background.Slope(point) + (background.HoldsImages ? 1 / unit : 0);

        // In the disk centered on the point, a lone zero at m gives the slope m* - 1/m.
        Complex slope = (logDerivative - others) * unit;
        double size = slope.Magnitude, radius = Math.Min(LongestStep, 2 / (Math.Sqrt(size * size + 4) + size));
        Complex step = size > 0 && double.IsFinite(size) ? Complex.Conjugate(slope) * (-radius / size) : 0;
        Track last = tracks[k];
        double stride = last.NextStride(step), distance = 1 / logDerivative.Magnitude;
        tracks[k] = new Track(distance, step, stride);
        points[k] = region.Clamp(point + stride * step * unit / (1 - stride * step));

        double room = Math.Min(point.Imaginary, nearest);
        bool isAlone = distance * others.Magnitude < 0.1;
        bool isStalled = distance >= last.Distance && (distance < 1e-6 / duration || (isAlone && distance < CloseIfStalled * room));
        return isStalled || distance < Close * Math.Min(room, 10 / duration);
    }

    /// <summary>What the other points add to a'/a at one of them, and the distance to the nearest.</summary>
    [MethodImpl(Simd.Hot)]
    private (Complex Slope, double Nearest) OtherPoints(Complex point)
    {
        double real = 0, imaginary = 0, nearest = double.PositiveInfinity, images = background?.HoldsImages == true ? 0 : 1;
        foreach (Complex other in points)
        {
            double across = point.Real - other.Real, direct = point.Imaginary - other.Imaginary, mirrored = point.Imaginary + other.Imaginary;
            double near = across * across + direct * direct, far = across * across + mirrored * mirrored;
            if (near > 0)
            {
                double inverse = 1 / (near * far), weight = far * inverse, imageWeight = images * near * inverse;
                real += across * (weight - imageWeight);
                imaginary += mirrored * imageWeight - direct * weight;
                nearest = double.MinNative(nearest, near);
            }
        }

        return (new(real, imaginary), Math.Sqrt(nearest));
    }

    /// <summary>A point's last move.</summary>
    /// <param name="Distance">|a / a'| before it.</param>
    /// <param name="Step">The plain step, in the unit disk.</param>
    /// <param name="Stride">What that was multiplied by.</param>
    private readonly record struct Track(double Distance, Complex Step, double Stride)
    {
        public double NextStride(Complex step)
        {
            double length = step.Magnitude, before = Step.Magnitude;
            if (length <= before / 2)
            {
                // Shrinking steps are closing in on a zero.
                return 1;
            }

            bool keepsHeading = (step * Complex.Conjugate(Step)).Real > SameHeading * length * before;
            return Math.Max(1, Math.Min(Stride * (keepsHeading ? Lengthening : Shortening), LongestStride / length));
        }
    }
}
