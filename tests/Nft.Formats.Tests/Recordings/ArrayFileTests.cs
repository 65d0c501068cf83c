using Nft.Pipeline.Recordings;
using Nft.Pipeline.Tests.Files;

namespace Nft.Pipeline.Tests.Recordings;

public sealed class ArrayFileTests : ScratchFiles
{
    internal static void Fill(string path, int rows)
    {
        using var file = new ArrayFile(path);
        var (symbols, bits, frames) = (file.AddRows<Complex>("symbols", 3), file.AddRows<bool>("bits", 3), file.AddRows<long>("frame", null));
        file.AddRows<double>("none", 4);
        file.AddVector<double>("xi", [0.5, 1.5]);
        file.AddScalar("seed", 7L);
        file.AddScalar("label", (byte)200);
        for (int k = 0; k < rows; k++)
        {
            symbols.Append(new Complex(k, 0), new Complex(k, 1), new Complex(k, 2));
            bits.Append(k % 2 == 0, k % 2 == 1, k % 2 == 0);
            frames.Append(k - (1L << 40));
        }

        file.Complete();
    }

    [Theory]
    [InlineData("a.mat")]
    [InlineData("a.npz")]
    public void RowsBeyondOneBlockKeepTheirPlaces(string name)
    {
        const int Rows = 200_000;
        Fill(PathOf(name), Rows);
        Signal column = WaveformFile.Read(PathOf(name), new() { Variable = "symbols", Columns = ["3"], SampleRate = 1 });
        Assert.True(Enumerable.Range(0, Rows).Select(k => new Complex(k, 2)).SequenceEqual(column.Samples));
        Assert.Single(Directory.GetFiles(PathOf("")));
    }

    [Fact]
    public void WhatMatCannotHoldIsRefusedAtOnceAndLeavesNothing()
    {
        using (var file = new ArrayFile(PathOf("a.mat")))
        {
            AssertRefused(() => file.AddRows<Complex>("symbols", 128, expectedRows: 1 << 20), "2 GiB", ".npz");
        }

        Assert.Empty(Directory.GetFiles(PathOf("")));
    }
}
