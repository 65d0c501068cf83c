using Nft.Modem.Metrics;

namespace Nft.Pipeline.Sweeps;

/// <summary>The finished points that differ only in their seed, counted as one long run.</summary>
internal sealed class PooledPoint
{
    /// <summary>The spread of fewer seeds says less than their own intervals do, once those allow for bursts of errors.</summary>
    private const int FewSeeds = 8, FirstRevisionWithBursts = 2;

    /// <param name="steps">Its step on each axis, with 0 for a pooled seed.</param>
    /// <param name="runs">Distinct points, each with some bits counted.</param>
    public PooledPoint(int[] steps, IReadOnlyList<PointOutcome> runs)
    {
        (Steps, Seeds, IsOfOtherRevision) = (steps, runs.Count, runs.Any(run => run.IsOfOtherRevision));
        (Bits, BitErrors) = (runs.Sum(run => (long)run["bits"]), runs.Sum(run => (long)run["bitErrors"]));
        EvmDb = ErrorRatios.Decibels(Mean(run => Math.Pow(10, run["evmDb"] / 10)));
        Gmi = Mean(run => run["gmiBitsPerSymbol"]);
        GmiRateGbps = Mean(run => run["gmiRateGbps"]);
        PostFecBer = runs.Sum(run => run["postFecBitErrors"]) / runs.Sum(run => run["postFecBits"]);
        Interval = runs is [var only] ? only.Interval
            : runs.Count < FewSeeds && runs.All(run => run.ModelRevision >= FirstRevisionWithBursts) ? IntervalFromOwn(runs)
            : IntervalFromSpread(runs);

        double Mean(Func<PointOutcome, double> figure) => runs.Sum(run => figure(run) * run["bits"]) / Bits;
    }

    public int[] Steps { get; }

    public int Seeds { get; }

    /// <summary>Whether any of its runs comes from models other than this release's.</summary>
    public bool IsOfOtherRevision { get; }

    public long Bits { get; }

    public long BitErrors { get; }

    public double Ber => (double)BitErrors / Bits;

    /// <summary>The 95% interval of the BER: from the spread between the seeds, or for a few from their own.</summary>
    public (double Low, double High) Interval { get; }

    /// <summary>The BER, or without errors its upper bound.</summary>
    public double ShownBer => BitErrors > 0 ? Ber : Interval.High;

    /// <summary>From the error energy of all symbols.</summary>
    public double EvmDb { get; }

    /// <summary>The mean over all symbols, in bits.</summary>
    public double Gmi { get; }

    /// <summary>NaN if a run lacks it.</summary>
    public double GmiRateGbps { get; }

    /// <summary>NaN without a code.</summary>
    public double PostFecBer { get; }

    public double QFactorDb => ErrorRatios.QFactorDb(Ber) ?? double.NaN;

    /// <summary>The variances of the runs' counts add up. If the runs differ by more than those allow, their spread counts instead.</summary>
    private (double Low, double High) IntervalFromOwn(IReadOnlyList<PointOutcome> runs)
    {
        double own = runs.Sum(run => Math.Pow(run["bits"] * (run.Interval.High - run.Interval.Low) / (2 * ErrorRatios.Z), 2));
        double between = runs.Sum(run => Math.Pow(run["bitErrors"] - Ber * run["bits"], 2)) * runs.Count / (runs.Count - 1);
        return ErrorRatios.Interval(BitErrors, Bits, Math.Max(own, between));
    }

    private static (double Low, double High) IntervalFromSpread(IReadOnlyList<PointOutcome> runs)
    {
        var spread = new ErrorSpread(1);
        foreach (PointOutcome run in runs)
        {
            spread.Add((long)run["bitErrors"], (long)run["bits"]);
        }

        return spread.Interval();
    }
}
