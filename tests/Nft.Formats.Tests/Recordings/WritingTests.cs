using Nft.Pipeline.Recordings;
using Nft.Pipeline.Tests.Files;

namespace Nft.Pipeline.Tests.Recordings;

public sealed class WritingTests : ScratchFiles
{
    public static TheoryData<string> Names => ["a.csv", "a.MAT", "a.npy", "a.npz", "a.sigmf-meta", "a.sigmf-data", "a.sigmf"];

    [Theory]
    [MemberData(nameof(Names))]
    public void WaveformsComeBackExactly(string name)
    {
        var random = new Random(3);
        foreach (int count in (int[])[2, 3, 4, 17, 1000, Recording.BlockLength, 2 * Recording.BlockLength + 1])
        {
            double scale = Math.Pow(10, random.Next(-12, 3)), first = scale * (random.NextDouble() - 0.8);
            Signal signal = Signal.FromFunction(new Grid(first, first + scale, count), _ =>
                new Complex(random.NextDouble(), -Math.Exp(-700 * random.NextDouble())));
            WaveformFile.Write(PathOf(name), signal);
            Signal back = WaveformFile.Read(PathOf(name));
            Assert.Equal(signal.Grid.ToString(), back.Grid.ToString());
            Assert.True(signal.Samples.SequenceEqual(back.Samples));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AFailedWriteLeavesTheOldFiles(string name)
    {
        static IEnumerable<ReadOnlyMemory<Complex>> Failing()
        {
            yield return new Complex[5];
            throw new InvalidInputException("damaged");
        }

        WaveformFile.Write(PathOf(name), new Signal(new Grid(0, 1, 2), [1, 2]));
        string[] before = Directory.GetFiles(PathOf(""));
        Assert.Throws<InvalidInputException>(() => WaveformFile.Write(PathOf(name), new Recording(TimeAxis.FromRate(0, 1, 9), Failing)));
        Assert.Equal(before.Order(), Directory.GetFiles(PathOf("")).Order());
        Assert.Equal<Complex>([1, 2], WaveformFile.Read(PathOf(name)).Samples);
    }

    [Fact]
    public void CsvHasTheFixedHeaderAndShortestDigits()
    {
        WaveformFile.Write(PathOf("a.csv"), new Signal(new Grid(-0.1, 0.1, 2), [new Complex(1, -0.3), 0.1 + 0.2]));
        Assert.Equal("t,re,im\n-0.1,1,-0.3\n0.1,0.30000000000000004,0\n", File.ReadAllText(PathOf("a.csv")));
    }

    [Fact]
    public void GeneratorsGetBareTextOrCodes()
    {
        var signal = new Signal(new Grid(0, 1, 2), [new Complex(127, -0.25), new Complex(-2.6, 1)]);
        byte[] Written(string name, int? bits = null, bool isBare = false)
        {
            new GeneratorFile(PathOf(name), bits, isBare).Write(Recording.Of(signal));
            return File.ReadAllBytes(PathOf(name));
        }

        Assert.Equal("127,-0.25\n-2.6,1\n"u8, Written("a.txt"));
        Assert.Equal("127,0\n-3,1\n"u8, Written("a.csv", 8, isBare: true));
        Assert.Equal([127, 0, 253, 1], Written("a.cs8"));
        Assert.Equal([127, 0, 0, 0, 253, 255, 1, 0], Written("a.bin", 16));
        AssertRefused(() => Written("a.bin"), "--codes");
        AssertRefused(() => Written("a.cs8", 16), "8 bits");
        AssertRefused(() => Written("a.mat", isBare: true), "--bare");
    }

    [Fact]
    public void TextTooLongToKeepIsStreamedTwice()
    {
        const int Count = (1 << 21) + 5;
        File.WriteAllLines(PathOf("a.csv"), Enumerable.Range(0, Count).Select(i => $"{i % 7},-1").Prepend("re,im"));
        Recording recording = WaveformFile.Open(PathOf("a.csv"), new() { SampleRate = 80e9 });
        Assert.Equal((Count, 80e9), (recording.Count, recording.SampleRate));
        for (int pass = 0; pass < 2; pass++)
        {
            int index = 0;
            Assert.True(recording.Blocks().All(block => block.ToArray().All(sample => sample == new Complex(index++ % 7, -1))));
            Assert.Equal(Count, index);
        }
    }
}
