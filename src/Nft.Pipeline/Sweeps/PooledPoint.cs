using MathNet.Numerics.Distributions;
using Nft.Modem.Metrics;

namespace Nft.Pipeline.Sweeps;

/// <summary>The finished points that differ only in their seed, counted as one long run.</summary>
internal sealed class PooledPoint
{
    /// <param name="steps">Its step on each axis, with 0 for a pooled seed.</param>
    /// <param name="runs">Distinct points, each with some bits counted.</param>
    public PooledPoint(int[] steps, IReadOnlyList<PointOutcome> runs)
    {
        (Steps, Seeds, IsOfOtherRevision) = (steps, runs.Count, runs.Any(run => run.IsOfOtherRevision));
        (Bits, BitErrors) = (runs.Sum(run => (long)run["bits"]), runs.Sum(run => (long)run["bitErrors"]));
        EvmDb = ErrorRatios.Decibels(Mean(run => Math.Pow(10, run["evmDb"] / 10)));
        Gmi = Mean(run => run["gmiBitsPerSymbol"]);
        Interval = runs is [var only] ? only.Interval : IntervalFromSpread(runs);

        double Mean(Func<PointOutcome, double> figure) => runs.Sum(run => figure(run) * run["bits"]) / Bits;
    }

    public int[] Steps { get; }

    public int Seeds { get; }

    /// <summary>Whether any of its runs comes from models other than this release's.</summary>
    public bool IsOfOtherRevision { get; }

    public long Bits { get; }

    public long BitErrors { get; }

    public double Ber => (double)BitErrors / Bits;

    /// <summary>The 95% interval of the BER: from the spread between the seeds, or for one seed that run's own.</summary>
    public (double Low, double High) Interval { get; }

    /// <summary>The BER, or without errors its upper bound.</summary>
    public double ShownBer => BitErrors > 0 ? Ber : Interval.High;

    /// <summary>From the error energy of all symbols.</summary>
    public double EvmDb { get; }

    /// <summary>The mean over all symbols, in bits.</summary>
    public double Gmi { get; }

    public double QFactorDb => ErrorRatios.QFactorDb(Ber) ?? double.NaN;

    /// <summary>Wilson's interval for as many independent bits as would spread like these runs, but never for more bits than were counted.</summary>
    private (double Low, double High) IntervalFromSpread(IReadOnlyList<PointOutcome> runs)
    {
        double squares = runs.Sum(run => Math.Pow(run["bitErrors"] - Ber * run["bits"], 2)) * Seeds / (Seeds - 1);
        double widening = Math.Pow(StudentT.InvCDF(0, 1, Seeds - 1, 0.975) / Normal.InvCDF(0, 1, 0.975), 2);
        double clustering = squares > 0 ? Math.Max(1, widening * squares / (Bits * Ber * (1 - Ber))) : 1;
        double z = Normal.InvCDF(0, 1, 0.975), errors = BitErrors / clustering, scale = Bits / clustering + z * z;
        double center = errors + z * z / 2, half = z * Math.Sqrt(errors * (1 - Ber) + z * z / 4);
        return (BitErrors == 0 ? 0 : (center - half) / scale, Math.Min(1, (center + half) / scale));
    }
}
