using CsCheck;
using Nft.Vectors;

namespace Nft.Modem.Tests;

public class ConstellationTests
{
    [Theory]
    [InlineData("bpsk", 1)]
    [InlineData("QPSK", 2)]
    [InlineData("8psk", 3)]
    [InlineData("8qam", 3)]
    [InlineData("16-QAM", 4)]
    [InlineData("256qam", 8)]
    public void NearestNeighborsDifferInOneBit(string name, int bits)
    {
        var constellation = Constellation.Parse(name);
        var points = constellation.Points;
        Assert.Equal(bits, constellation.Bits);
        Assert.Equal(1, points.Average(point => point.Norm()), 1e-12);
        var pairs =
            (from i in Enumerable.Range(0, points.Length) from j in Enumerable.Range(0, i) select (Bits: i ^ j, (points[i] - points[j]).Magnitude)).ToList();
        double least = pairs.Min(pair => pair.Magnitude);
        Assert.All(pairs.Where(pair => pair.Magnitude < 1.001 * least), pair => Assert.True(BitOperations.IsPow2(pair.Bits)));
    }

    [Theory]
    [InlineData("32qam", 20)]
    [InlineData("128qam", 82)]
    public void CrossesHaveTheirTextbookEnergy(string name, double energy)
    {
        var points = Constellation.Parse(name).Points;
        Assert.Equal(points.Length, points.Distinct().Count());
        Assert.Equal(1 / Math.Sqrt(energy), points.Min(point => Math.Abs(point.Real)), 1e-12);
    }

    [Theory]
    [InlineData("")]
    [InlineData("12qam")]
    [InlineData("8192qam")]
    [InlineData("16pam")]
    public void UnknownNamesAreRefused(string name) => Assert.Throws<InvalidInputException>(() => Constellation.Parse(name));

    [Fact]
    public void BitsSurviveLabelsPointsAndDecisions()
    {
        Constellation[] carriers = [Constellation.Parse("32qam"), Constellation.Parse("bpsk"), Constellation.Parse("16psk")];
        Gen.Byte[0, 1].Array[10].Sample(
            bits =>
            {
                int[] labels = new int[3];
                byte[] back = new byte[10];
                LabelBits.Pack(carriers, bits, labels);
                LabelBits.Unpack(carriers, [.. labels.Select((label, k) => carriers[k].Decide(carriers[k].Points[label] + 0.05))], back);
                return labels[0] >> 4 == bits[0] && bits.SequenceEqual(back);
            },
            seed: "0N0XIzNsQ0O2",
            threads: 1);
    }
}
