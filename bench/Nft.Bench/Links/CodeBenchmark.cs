using System.Diagnostics;
using System.Globalization;
using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using Nft.Fiber;
using Nft.Modem;
using Nft.Modem.Coding;
using static System.FormattableString;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace Nft.Bench.Links;

/// <summary>The built-in code on 16-QAM in white noise, against the SNR at which the GMI equals its rate.</summary>
internal sealed class CodeBenchmark : IBenchmark
{
    private static readonly Constellation Qam = Constellation.Parse("16qam");

    public string Name => "code";

    public string Summary => "The LDPC code on 16-QAM in white noise. Takes the rate, the bits of data, and margins in dB over the GMI threshold.";

    public void Run(string[] arguments)
    {
        double[] given = [.. arguments.Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        var (rate, bits, margins) = given is [var first, var second, _, ..] ? (first, second, given[2..]) : (0.8, 1e7, [0.6, 0.8, 1.0, 1.2]);
        ParityCheck code = RepeatAccumulate.Create(rate);
        double threshold = Bisection.FindRoot(snrDb => Gmi(snrDb) - rate * Qam.Bits, 0, 20, 1e-4);
        Console.WriteLine(Invariant($"At rate {rate} the GMI threshold is {threshold:0.00} dB.\n"));
        Console.WriteLine("| Margin, dB | Bits | Bit errors | Words in error | Decoder, ns a bit sent |\n| --- | --- | --- | --- | --- |");
        Array.ForEach(margins, margin => Console.WriteLine(Invariant($"| {margin:0.0} | {Measure(code, threshold + margin, bits)} |")));
    }

    /// <summary>By quadrature over one axis, whose four levels have Gray labels.</summary>
    private static double Gmi(double snrDb)
    {
        double deviation = Math.Sqrt(Math.Pow(10, -snrDb / 10) / 2);
        double[] levels = [.. Enumerable.Range(0, 4).Select(label => Qam.Points[label].Imaginary)];
        return Qam.Bits + 2 * Enumerable.Range(0, 4).Average(sent => Integrate.GaussLegendre(x => Normal.PDF(0, 1, x) * LogChance(sent, x), -8, 8));

        double LogChance(int sent, double noise)
        {
            double[] likelihoods = [.. levels.Select(level => Normal.PDF(level, deviation, levels[sent] + deviation * noise))];
            return Math.Log2((likelihoods[sent] + likelihoods[sent ^ 1]) * (likelihoods[sent] + likelihoods[sent ^ 2]) / Math.Pow(likelihoods.Sum(), 2));
        }
    }

    private static string Measure(ParityCheck code, double snrDb, double leastBits)
    {
        var (encoder, decoder, demapper) = (new LdpcEncoder(code, default), new LdpcDecoder(code), new SoftDemapper(Qam));
        var random = new RandomStream(1, RandomPurpose.Data, 0);
        int[] order = random.Permutation(code.Length), labels = new int[code.Length / Qam.Bits];
        Constellation[] carriers = [.. labels.Select(_ => Qam)];
        double deviation = Math.Sqrt(Math.Pow(10, -snrDb / 10) / 2);
        var clock = new Stopwatch();
        long words = 0, bitErrors = 0, wordErrors = 0;
        for (; words * encoder.DataBits.Length < leastBits; words++)
        {
            byte[] sent = new byte[code.Length], decided = new byte[code.Length];
            encoder.Encode(random.Bits(encoder.DataBits.Length), sent);
            LabelBits.Pack(carriers, [.. order.Select(bit => sent[bit])], labels);
            Complex[] symbols = [.. labels.Select(label => Qam.Points[label] + deviation * new Complex(random.Gaussian(), random.Gaussian()))];
            double variance = demapper.EstimateVariance(symbols);
            var llrs = new float[code.Length];
            for (int k = 0; k < symbols.Length; k++)
            {
                demapper.Demap(symbols[k], variance, llrs.AsSpan(k * Qam.Bits));
            }

            Array.Sort([.. order], llrs);
            clock.Start();
            decoder.Decode(llrs, decided);
            clock.Stop();
            int errors = encoder.DataBits.Count(bit => decided[bit] != sent[bit]);
            bitErrors += errors;
            wordErrors += errors > 0 ? 1 : 0;
        }

        double nanoseconds = clock.Elapsed.TotalNanoseconds / (words * code.Length);
        return Invariant($"{words * encoder.DataBits.Length} | {bitErrors} | {wordErrors} of {words} | {nanoseconds:0}");
    }
}
