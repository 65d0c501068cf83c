using Nft.Vectors;

namespace Nft.Modem.Metrics;

/// <summary>How one frame compares with what was sent.</summary>
/// <param name="BitErrors">The bits decided wrongly.</param>
/// <param name="SymbolErrors">The symbols decided wrongly.</param>
/// <param name="LostBits">The information lost, at each rung of each constellation's <see cref="InformationMeter"/>.</param>
internal sealed record FrameScore(int BitErrors, int SymbolErrors, double[] LostBits);

/// <summary>Counts errors and information, in memory that does not grow with the run.</summary>
internal sealed class SymbolTally
{
    /// <summary>A product of chances is moved into its logarithm below this, well before one more symbol could make it underflow.</summary>
    private const double SmallChance = 1e-80;

    private readonly IReadOnlyList<Constellation> carriers;

    /// <summary>The carriers of one constellation share a variance.</summary>
    private readonly (InformationMeter Meter, int[] Places, int Bits)[] groups;
    private readonly double[] errorEnergy, symbolEnergy, lostBits;
    private readonly ErrorSpread spread;
    private readonly int bitsPerFrame;

    /// <summary>The errors of <paramref name="coupledFrames"/> neighboring frames are taken to depend on each other.</summary>
    public SymbolTally(IReadOnlyList<Constellation> carriers, int coupledFrames = 1)
    {
        this.carriers = carriers;
        groups = [.. Enumerable.Range(0, carriers.Count).GroupBy(k => carriers[k])
            .Select(group => (new InformationMeter(group.Key), group.ToArray(), group.Key.Bits * group.Count()))];
        (errorEnergy, symbolEnergy) = (new double[carriers.Count], new double[carriers.Count]);
        lostBits = new double[groups.Length * InformationMeter.Rungs];
        spread = new ErrorSpread(coupledFrames);
        bitsPerFrame = groups.Sum(group => group.Bits);
    }

    public long Frames { get; private set; }

    public long Bits => Frames * bitsPerFrame;

    public long BitErrors { get; private set; }

    public (double Low, double High) BerInterval => spread.Interval();

    public long Symbols => Frames * carriers.Count;

    public long SymbolErrors { get; private set; }

    public double EvmDb => ErrorRatios.Decibels(errorEnergy.Sum() / symbolEnergy.Sum());

    public IEnumerable<double> EvmPerCarrierDb => errorEnergy.Zip(symbolEnergy, (error, energy) => ErrorRatios.Decibels(error / energy));

    /// <summary>The generalized mutual information in bits a symbol.</summary>
    public double Gmi => groups.Select((group, index) => Math.Max(group.Bits * Frames - InformationMeter.Least(RungsOf(lostBits, index)), 0)).Sum() / Symbols;

    /// <summary>The costly part of counting a frame. It changes nothing, so any thread may call it.</summary>
    public FrameScore Score(ReadOnlySpan<int> sent, ReadOnlySpan<Complex> received, ReadOnlySpan<int> decided)
    {
        int bitErrors = 0, symbolErrors = 0;
        for (int k = 0; k < sent.Length; k++)
        {
            bitErrors += BitOperations.PopCount((uint)(decided[k] ^ sent[k]));
            symbolErrors += decided[k] == sent[k] ? 0 : 1;
        }

        var lost = new double[lostBits.Length];
        Span<double> chances = stackalloc double[InformationMeter.Rungs];
        chances.Fill(1);
        foreach (var (index, (meter, places, _)) in groups.Index())
        {
            foreach (int k in places)
            {
                meter.Add(sent[k], received[k], chances);
                MoveToBits(chances, k == places[^1] ? 1 : SmallChance, RungsOf(lost, index));
            }
        }

        return new FrameScore(bitErrors, symbolErrors, lost);
    }

    /// <summary>Counts the next frame.</summary>
    public void Add(ReadOnlySpan<Complex> sent, ReadOnlySpan<Complex> received, FrameScore score)
    {
        Frames++;
        BitErrors += score.BitErrors;
        SymbolErrors += score.SymbolErrors;
        spread.Add(score.BitErrors, bitsPerFrame);
        for (int k = 0; k < sent.Length; k++)
        {
            errorEnergy[k] += (received[k] - sent[k]).Norm();
            symbolEnergy[k] += sent[k].Norm();
        }

        for (int i = 0; i < lostBits.Length; i++)
        {
            lostBits[i] += score.LostBits[i];
        }
    }

    private static Span<double> RungsOf(double[] all, int group) => all.AsSpan(group * InformationMeter.Rungs, InformationMeter.Rungs);

    private static void MoveToBits(Span<double> chances, double below, Span<double> lost)
    {
        for (int rung = 0; rung < chances.Length; rung++)
        {
            if (chances[rung] < below)
            {
                lost[rung] -= Math.Log2(chances[rung]);
                chances[rung] = 1;
            }
        }
    }
}
