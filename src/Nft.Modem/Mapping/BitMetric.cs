using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Modem;

/// <summary>How likely some of a label's bits are in circular Gaussian noise. Rectangular QAM has one for I and one for Q, and others one for all.</summary>
internal sealed class BitMetric
{
    private readonly Complex[] points;

    /// <summary>1 where the real or the imaginary part of a symbol counts, and otherwise 0.</summary>
    private readonly double realWeight, imaginaryWeight;

    /// <summary>The bits of the whole label that come after its own.</summary>
    private readonly int laterBits;

    private BitMetric(IEnumerable<Complex> points, double realWeight, double imaginaryWeight, int laterBits)
    {
        (this.realWeight, this.imaginaryWeight, this.laterBits) = (realWeight, imaginaryWeight, laterBits);
        this.points = [.. points.Select(Project)];
        Bits = BitOperations.Log2((uint)this.points.Length);
    }

    public int Bits { get; }

    /// <summary>The values that its bits can take.</summary>
    public int Count => points.Length;

    /// <summary>A constellation's metrics, that of the highest bits first.</summary>
    public static BitMetric[] Of(Constellation constellation)
    {
        var all = constellation.Points;
        int rowBits = constellation.Bits / 2, rows = 1 << rowBits;
        bool separates = rows > 1 && all.Index().All(point =>
            point.Item == new Complex(all[point.Index - point.Index % rows].Real, all[point.Index % rows].Imaginary));
        return separates ? [new(all.Chunk(rows).Select(column => column[0]), 1, 0, rowBits), new(all.Take(rows), 0, 1, 0)] : [new(all, 1, 1, 0)];
    }

    /// <summary>For each bit, highest first, the likelihood of all values in which it is 0 and of those in which it is 1.</summary>
    /// <param name="likelihoods">One for each value.</param>
    /// <param name="room">Half as many.</param>
    /// <param name="sums">Receives the sums.</param>
    [MethodImpl(Simd.Inline)]
    public static void SumByBit(ReadOnlySpan<double> likelihoods, Span<double> room, Span<(double Zero, double One)> sums)
    {
        // Adding the two halves sums the highest bit away, and leaves the same task for the next.
        for (int bit = 0, half = likelihoods.Length / 2; half > 0; bit++, half /= 2)
        {
            double zero = 0, one = 0;
            for (int i = 0; i < half; i++)
            {
                zero += likelihoods[i];
                one += likelihoods[half + i];
                room[i] = likelihoods[i] + likelihoods[half + i];
            }

            sums[bit] = (zero, one);
            likelihoods = room;
        }
    }

    /// <summary>Its own bits of a whole label.</summary>
    public int PartOf(int label) => (label >> laterBits) & (Count - 1);

    /// <summary>The squared distance of a symbol from one value.</summary>
    public double Distance(Complex symbol, int value) => (Project(symbol) - points[value]).Norm();

    /// <summary>The likelihood of each value, relative to the nearest one's.</summary>
    [MethodImpl(Simd.Hot)]
    public void Weigh(Complex symbol, double variance, Span<double> likelihoods)
    {
        // Below this a likelihood no longer shows beside the nearest's, and need not be computed.
        const double LeastExponent = -40;
        double least = double.PositiveInfinity;
        for (int value = 0; value < points.Length; value++)
        {
            likelihoods[value] = Distance(symbol, value);
            least = Math.Min(least, likelihoods[value]);
        }

        foreach (ref double likelihood in likelihoods)
        {
            double exponent = (least - likelihood) / variance;
            likelihood = exponent > LeastExponent ? Math.Exp(exponent) : 0;
        }
    }

    private Complex Project(Complex symbol) => new(realWeight * symbol.Real, imaginaryWeight * symbol.Imaginary);
}
