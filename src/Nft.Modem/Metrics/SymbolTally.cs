using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Modem.Metrics;

/// <summary>Decides symbols and counts their errors, in memory that does not grow with the run.</summary>
internal sealed class SymbolTally
{
    private readonly IReadOnlyList<Constellation> carriers;
    private readonly double[] errorEnergy, symbolEnergy;

    /// <summary>For each carrier, the running noise estimate that it shares with all carriers of its constellation.</summary>
    private readonly NoiseEstimate[] noise;
    private readonly int bitsPerFrame;
    private double information;

    public SymbolTally(IReadOnlyList<Constellation> carriers)
    {
        this.carriers = carriers;
        (errorEnergy, symbolEnergy) = (new double[carriers.Count], new double[carriers.Count]);
        Dictionary<Constellation, NoiseEstimate> estimates = carriers.Distinct().ToDictionary(constellation => constellation, _ => new NoiseEstimate());
        noise = [.. carriers.Select(constellation => estimates[constellation])];
        bitsPerFrame = carriers.Sum(constellation => constellation.Bits);
    }

    public long Frames { get; private set; }

    public long Bits => Frames * bitsPerFrame;

    public long BitErrors { get; private set; }

    public long Symbols => Frames * carriers.Count;

    public long SymbolErrors { get; private set; }

    public double EvmDb => ErrorRatios.Decibels(errorEnergy.Sum() / symbolEnergy.Sum());

    public IEnumerable<double> EvmPerCarrierDb => errorEnergy.Zip(symbolEnergy, (error, energy) => ErrorRatios.Decibels(error / energy));

    /// <summary>The generalized mutual information in bits a symbol, for a bitwise decoder that assumes circular Gaussian noise.</summary>
    public double Gmi => Math.Max(information / Symbols, 0);

    /// <summary>Counts a frame from the labels sent and the symbols received, and gives the labels decided.</summary>
    public void Add(ReadOnlySpan<int> labels, ReadOnlySpan<Complex> received, Span<int> decided)
    {
        Frames++;
        for (int k = 0; k < labels.Length; k++)
        {
            Complex sent = carriers[k].Points[labels[k]];
            double error = (received[k] - sent).Norm();
            errorEnergy[k] += error;
            symbolEnergy[k] += sent.Norm();
            noise[k].Add(error);
            decided[k] = carriers[k].Decide(received[k]);
            BitErrors += BitOperations.PopCount((uint)(decided[k] ^ labels[k]));
            SymbolErrors += decided[k] == labels[k] ? 0 : 1;
        }

        for (int k = 0; k < labels.Length; k++)
        {
            information += Information(carriers[k], labels[k], decided[k], received[k], noise[k].Variance);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static double Information(Constellation constellation, int sent, int nearest, Complex received, double variance)
    {
        // Likelihoods are relative to the nearest point's. Their floor bounds what one wild symbol can cost.
        const double Floor = 1e-13, FloorExponent = -30;
        Span<double> agreeing = stackalloc double[constellation.Bits];
        double least = (received - constellation.Points[nearest]).Norm(), all = 0, ratio = 1;
        for (int label = 0; label < constellation.Points.Length; label++)
        {
            double exponent = (least - (received - constellation.Points[label]).Norm()) / variance;
            if (exponent > FloorExponent)
            {
                double likelihood = Math.Exp(exponent);
                all += likelihood;
                for (int bit = 0; bit < agreeing.Length; bit++)
                {
                    agreeing[bit] += (~(label ^ sent) >> bit & 1) * likelihood;
                }
            }
        }

        foreach (double likelihood in agreeing)
        {
            ratio *= Math.Max(likelihood, Floor) / all;
        }

        return agreeing.Length + Math.Log2(ratio);
    }

    private sealed class NoiseEstimate
    {
        private double energy;
        private long count;

        public double Variance => Math.Max(energy / count, 1e-30);

        public void Add(double error) => (energy, count) = (energy + error, count + 1);
    }
}
