using System.Runtime.InteropServices;
using System.Security.Cryptography;
using MathNet.Numerics.Distributions;
using Nft.Modem.Coding;
using Nft.Vectors;

namespace Nft.Modem.Tests.Coding;

public class CodingTests
{
    private readonly Random random = new(1);

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.8)]
    [InlineData(0.93)]
    public void TheBuiltInCodeHasItsRateAndNoCycleOfFour(double rate)
    {
        ParityCheck code = RepeatAccumulate.Create(rate);
        Assert.Equal(Enumerable.Range(0, (int)Math.Round(rate * 16_384)), new LdpcEncoder(code, default).DataBits);
        (int, int)[] pairs = [.. code.Columns().SelectMany(checks => from first in checks from second in checks where first < second select (first, second))];
        Assert.Equal(pairs.Length, pairs.Distinct().Count());
    }

    /// <summary>Recordings of coded patterns must keep decoding.</summary>
    [Fact]
    public void TheBuiltInCodeNeverChanges()
    {
        int[] entries = [.. RepeatAccumulate.Create(0.8).Rows.SelectMany(row => row)];
        Assert.Equal("0DEDDE5476D1753B", Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(entries.AsSpan())))[..16]);
    }

    [Fact]
    public void AnyMatrixIsEncodedWithAllTheDataThatItsRankLeaves()
    {
        for (int trial = 0; trial < 200; trial++)
        {
            int length = random.Next(3, 13), checks = random.Next(1, length);
            var code = new ParityCheck(length, [.. Enumerable.Range(0, checks)
                .Select(_ => Enumerable.Range(0, random.Next(1, 6)).Select(_ => random.Next(length)).Distinct().ToArray())]);
            var encoder = new LdpcEncoder(code, default);
            Assert.Equal(Words(length).Count(word => Meets(code, word)), 1 << encoder.DataBits.Length);
            byte[] data = random.GetItems<byte>([0, 1], encoder.DataBits.Length), codeword = new byte[length];
            encoder.Encode(data, codeword);
            Assert.True(Meets(code, codeword));
            Assert.Equal(data, encoder.DataBits.Select(bit => codeword[bit]));
        }
    }

    /// <summary>Without cycles, belief propagation gives each bit its exact likeliest value. It stops early only at a codeword.</summary>
    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void OnATreeTheDecoderIsExact(int width)
    {
        var code = new ParityCheck(10, [[0, 1, 2], [2, 3, 4, 5], [5, 6], [0, 7, 8, 9]]);
        byte[][] codewords = [.. Words(10).Where(word => Meets(code, word))];
        int unsettled = 0;
        for (int trial = 0; trial < 100; trial++)
        {
            float[] llrs = [.. Enumerable.Range(0, 10).Select(_ => (float)Normal.Sample(random, 0, 2))];
            var decided = new byte[10];
            bool isCodeword = Simd.AtWidth(width, () => new LdpcDecoder(code).Decode(llrs, decided));
            Assert.Equal(Meets(code, decided), isCodeword);
            if (!isCodeword)
            {
                unsettled++;
                Assert.All(Enumerable.Range(0, 10), bit => Assert.Equal(Chance(bit, 1) > Chance(bit, 0), decided[bit] == 1));
            }

            double Chance(int bit, int value) => codewords.Where(word => word[bit] == value).Sum(word => Math.Exp(-word.Zip(llrs, (x, llr) => x * llr).Sum()));
        }

        Assert.InRange(unsettled, 10, 100);
    }

    [Fact]
    public void AWordOfWhichNothingIsKnownIsNotDecoded() =>
        Assert.False(new LdpcDecoder(new ParityCheck(4, [[0, 1, 2], [1, 2, 3]])).Decode(new float[4], new byte[4]));

    [Theory]
    [InlineData("bpsk", 0.5)]
    [InlineData("8psk", 0.1)]
    [InlineData("8qam", 0.2)]
    [InlineData("32qam", 0.05)]
    [InlineData("64qam", 0.02)]
    public void TheDemapperFindsTheNoiseAndGivesExactRatios(string name, double variance)
    {
        var constellation = Constellation.Parse(name);
        var (demapper, noise) = (new SoftDemapper(constellation), new Normal(0, Math.Sqrt(variance / 2), random));
        Complex[] symbols = [.. random.GetItems(constellation.Points.AsSpan(), 8000).Select(point => point + new Complex(noise.Sample(), noise.Sample()))];
        Assert.Equal(1, demapper.EstimateVariance(symbols) / variance, 0.08);

        var llrs = new float[constellation.Bits];
        foreach (Complex symbol in symbols[..50])
        {
            demapper.Demap(symbol, variance, llrs);
            Assert.All(Enumerable.Range(0, llrs.Length), bit => Assert.Equal(Math.Clamp(Math.Log(Sum(bit, 0) / Sum(bit, 1)), -16, 16), llrs[bit], 1e-4));

            double Sum(int bit, int value) => constellation.Points.Where((_, label) => (label >> (llrs.Length - 1 - bit) & 1) == value)
                .Sum(point => Math.Exp(-(symbol - point).Norm() / variance));
        }
    }

    [Theory]
    [InlineData("32qam")]
    [InlineData("128qam")]
    [InlineData("1024qam")]
    [InlineData("64psk")]
    public void SlicingFindsTheNearestPoint(string name)
    {
        var constellation = Constellation.Parse(name);
        for (int trial = 0; trial < 300; trial++)
        {
            var symbol = new Complex(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1));
            Assert.Equal(constellation.Points.MinBy(point => (point - symbol).Norm()), constellation.Points[constellation.Decide(symbol)]);
        }
    }

    private static IEnumerable<byte[]> Words(int length) =>
        Enumerable.Range(0, 1 << length).Select(word => Enumerable.Range(0, length).Select(bit => (byte)(word >> bit & 1)).ToArray());

    private static bool Meets(ParityCheck code, byte[] word) => code.Rows.All(row => row.Sum(bit => word[bit]) % 2 == 0);
}
