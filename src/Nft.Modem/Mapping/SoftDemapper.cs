using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Modem;

/// <summary>Turns symbols of one constellation into log-likelihood ratios, knowing nothing of what was sent. Threads may share it.</summary>
internal sealed class SoftDemapper(Constellation constellation)
{
    /// <summary>A nonlinear spectrum has wild symbols, so no bit is believed more than this.</summary>
    private const float LargestLlr = 16;

    /// <summary>A symbol counts for at most this many variances of noise, which Gaussian noise passes once in 3000.</summary>
    private const double WildError = 8;

    private const double LeastVariance = 1e-12;

    private readonly BitMetric[] metrics = BitMetric.Of(constellation);

    /// <summary>The variance of the noise under which the symbols are likeliest.</summary>
    public double EstimateVariance(IReadOnlyList<Complex> symbols)
    {
        const int MaxRounds = 8;
        const double CloseEnough = 0.01, LeastSlope = 0.1;
        if (symbols.Count == 0)
        {
            return 1;
        }

        // Decisions understate the noise. Taking the expected error for the variance, again and again, mends that, and secants make it quick.
        double variance = Math.Max(symbols.Average(symbol => (symbol - constellation.Points[constellation.Decide(symbol)]).Norm()), LeastVariance);
        double miss = Miss(variance), slope = 1;
        for (int round = 0; round < MaxRounds && Math.Abs(miss / slope) > CloseEnough; round++)
        {
            double step = Math.Clamp(miss / slope, -1, 1);
            variance *= Math.Exp(step);
            double next = Miss(variance);
            slope = Math.Max((miss - next) / step, LeastSlope);
            miss = next;
        }

        return variance;

        double Miss(double trial) =>
            Math.Log(Math.Max(symbols.Average(symbol => Math.Min(ExpectedError(symbol, trial), WildError * trial)), LeastVariance) / trial);
    }

    /// <summary>Writes ln P(0) / P(1) for each of a symbol's bits, highest first.</summary>
    [MethodImpl(Simd.Hot)]
    public void Demap(Complex symbol, double variance, Span<float> llrs)
    {
        Span<double> likelihoods = stackalloc double[metrics[0].Count];
        Span<(double Zero, double One)> sums = stackalloc (double, double)[metrics[0].Bits];
        foreach (BitMetric metric in metrics)
        {
            metric.Weigh(symbol, variance, likelihoods[..metric.Count]);
            BitMetric.SumByBit(likelihoods[..metric.Count], likelihoods, sums);
            for (int bit = 0; bit < metric.Bits; bit++)
            {
                llrs[bit] = Math.Clamp(MathF.Log((float)(sums[bit].Zero / sums[bit].One)), -LargestLlr, LargestLlr);
            }

            llrs = llrs[metric.Bits..];
        }
    }

    [MethodImpl(Simd.Hot)]
    private double ExpectedError(Complex symbol, double variance)
    {
        Span<double> likelihoods = stackalloc double[metrics[0].Count];
        double expected = 0;
        foreach (BitMetric metric in metrics)
        {
            metric.Weigh(symbol, variance, likelihoods[..metric.Count]);
            double total = 0, error = 0;
            for (int value = 0; value < metric.Count; value++)
            {
                total += likelihoods[value];
                error += likelihoods[value] * metric.Distance(symbol, value);
            }

            expected += error / total;
        }

        return expected;
    }
}
