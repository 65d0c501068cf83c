using System.Diagnostics;
using Nft.Vectors;

namespace Nft.FiniteGap;

/// <summary>
/// Darboux steps on the plane wave A exp(2iA²Z). Each point carries its seed vector as a power series in λ, with a term for each
/// time that the point is listed, so repeated points give the breathers and rogue waves of higher order.
/// </summary>
internal sealed class BreatherSignal
{
    private const int MostBreathers = 200;

    // One repeat with other roundings shows the error only roughly.
    private const double Caution = 4;

    private readonly double amplitude;
    private readonly (Breather Breather, int Order)[] groups;

    /// <summary>The same breathers, by the equation's scaling symmetry, with amplitudes multiplied and times divided by a factor.</summary>
    private BreatherSignal(double amplitude, IEnumerable<Breather> breathers, double factor)
    {
        this.amplitude = amplitude * factor;
        groups = [.. breathers.CountBy(breather => breather).OrderBy(group => -group.Key.Point.Imaginary).Select(group =>
            (new Breather(group.Key.Point * factor, group.Key.Time / factor, group.Key.Distance / factor / factor), group.Value))];
    }

    public static Signal Run(double amplitude, IReadOnlyList<Breather> breathers, Grid time, double distance, InverseOptions options)
    {
        long start = Stopwatch.GetTimestamp();
        Check(amplitude, breathers, distance);
        var workers = new Workers(options);
        Complex[] samples = Sample(amplitude, breathers, time, distance, 1 / amplitude, workers);
        Complex[] again = Sample(amplitude, breathers, time, distance, 0.7 / amplitude, workers);
        if (!samples.All(Complex.IsFinite))
        {
            throw new InvalidInputException("The breathers are beyond double precision: some points nearly coincide, or the times are too far out.");
        }

        var findings = new Findings(options.Tolerance);
        double error = Caution * samples.Zip(again, (first, second) => (first - second).Magnitude).Max();
        if (breathers.Count > 1)
        {
            findings.Add(error, WarningCause.ClusteredEigenvalues,
                "The breathers are so many, or their points so close, that adding them costs too many digits. Give points that coincide as equal.");
        }
        else
        {
            findings.Add(error);
        }

        return Signal.Adopt(time, samples, findings.ToDiagnostics(TransformMethod.Fast, null, start));
    }

    private static void Check(double amplitude, IReadOnlyList<Breather> breathers, double distance)
    {
        Require.Positive(amplitude, "plane wave's amplitude");
        Require.AtMost(breathers.Count, MostBreathers, "breathers");
        Require.Finite([distance], "distance");
        for (int k = 0; k < breathers.Count; k++)
        {
            Breather breather = breathers[k];
            if (!Complex.IsFinite(breather.Point + breather.Time + breather.Distance) || breather.Point.Imaginary <= 0)
            {
                throw new InvalidInputException($"The breather at index {k} must be finite, with its point above the real axis.");
            }

            if (breathers.Any(other => other.Point == breather.Point && other != breather))
            {
                throw new InvalidInputException(
                    $"The point of the breather at index {k} repeats with another time or distance. A breather of higher order has one place.");
            }
        }
    }

    private static Complex[] Sample(double amplitude, IReadOnlyList<Breather> breathers, Grid time, double distance, double factor, Workers workers)
    {
        const int Chunk = 256;
        var signal = new BreatherSignal(amplitude, breathers, factor);
        var samples = new Complex[time.Count];
        workers.For((time.Count + Chunk - 1) / Chunk, 300.0 * time.Count * breathers.Count, chunk =>
        {
            for (int i = chunk * Chunk; i < Math.Min(time.Count, (chunk + 1) * Chunk); i++)
            {
                samples[i] = signal.At(time[i] / factor, distance / factor / factor) / factor;
            }
        });
        return samples;
    }

    /// <summary>The product of two power series, to the length of the second.</summary>
    private static Complex[] Times(Complex[] x, Complex[] y)
    {
        var product = new Complex[y.Length];
        for (int i = 0; i < Math.Min(x.Length, y.Length); i++)
        {
            for (int j = 0; i + j < y.Length; j++)
            {
                product[i + j] += x[i] * y[j];
            }
        }

        return product;
    }

    /// <summary>x + factor y, in the place of y.</summary>
    private static Complex[] Plus(Complex[] x, double factor, Complex[] y)
    {
        for (int i = 0; i < y.Length; i++)
        {
            y[i] = (i < x.Length ? x[i] : 0) + factor * y[i];
        }

        return y;
    }

    /// <summary>Divides both series by the size of their leading terms: only their ratio matters, and they could overflow.</summary>
    private static void Normalize(Complex[] first, Complex[] second, int leading)
    {
        double scale = 1 / Math.Sqrt(first[leading].Norm() + second[leading].Norm());
        for (int i = leading; i < first.Length; i++)
        {
            first[i] *= scale;
            second[i] *= scale;
        }
    }

    private Complex At(double time, double distance)
    {
        (Complex[] Upper, Complex[] Lower)[] vectors = [.. groups.Select(group => Seed(group.Breather, group.Order, time, distance))];
        Complex envelope = amplitude;
        for (int j = 0; j < groups.Length; j++)
        {
            Complex point = groups[j].Breather.Point;

            // Each step makes the leading term of its own series vanish, and the next one takes over.
            for (int leading = 0; leading < groups[j].Order; leading++)
            {
                Normalize(vectors[j].Upper, vectors[j].Lower, leading);
                Complex u = vectors[j].Upper[leading], v = vectors[j].Lower[leading];
                envelope += 4 * point.Imaginary * u * Complex.Conjugate(v);
                for (int k = j; k < groups.Length; k++)
                {
                    var (upper, lower) = vectors[k];
                    int first = k == j ? leading : 0;
                    Complex apart = groups[k].Breather.Point - Complex.Conjugate(point);
                    for (int i = upper.Length - 1; i >= first; i--)
                    {
                        Complex share = new Complex(0, 2 * point.Imaginary) * (Complex.Conjugate(u) * upper[i] + Complex.Conjugate(v) * lower[i]);
                        upper[i] = apart * upper[i] - share * u + (i > first ? upper[i - 1] : 0);
                        lower[i] = apart * lower[i] - share * v + (i > first ? lower[i - 1] : 0);
                    }
                }
            }
        }

        return envelope * Complex.FromPolarCoordinates(1, 2 * amplitude * amplitude * distance);
    }

    /// <summary>cos ks ± (A - iλ) sin(ks) / k, with k² = λ² + A² and s = t - t0 + 2λ(Z - Z0), by Taylor's series and angle doubling.</summary>
    private (Complex[] Upper, Complex[] Lower) Seed(Breather breather, int order, double time, double distance)
    {
        const int Terms = 10;
        Complex lambda = breather.Point;
        double run = 2 * (distance - breather.Distance);
        Complex[] kSquared = [(lambda + new Complex(0, amplitude)) * (lambda - new Complex(0, amplitude)), 2 * lambda, 1];
        Complex[] s = Plus([time - breather.Time + lambda * run, run], 0, new Complex[order]);
        double size = Times(kSquared, Times(s, s)).Sum(term => term.Magnitude);
        int doublings = size > 1 ? Math.Min(Math.ILogB(size), 1024) / 2 + 1 : 0;
        s = Plus([], Math.ScaleB(1, -doublings), s);
        Complex[] square = Times(kSquared, Times(s, s));
        Complex[] cosine = new Complex[order], sine = new Complex[order];
        for (int n = Terms + order; n > 0; n--)
        {
            cosine = Plus([1], -1.0 / (2 * n * (2 * n - 1)), Times(square, cosine));
            sine = Plus([1], -1.0 / (2 * n * (2 * n + 1)), Times(square, sine));
        }

        sine = Times(s, sine);
        for (int n = 0; n < doublings; n++)
        {
            (cosine, sine) = (Plus(Times(cosine, cosine), -1, Times(kSquared, Times(sine, sine))), Plus([], 2, Times(sine, cosine)));
            Normalize(cosine, sine, 0);
        }

        Complex[] odd = Times([amplitude - Complex.ImaginaryOne * lambda, -Complex.ImaginaryOne], sine);
        return (Plus(cosine, 1, [.. odd]), Plus(cosine, -1, odd));
    }
}
