using System.Globalization;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Recordings.Batches;
using Nft.Pipeline.Tests.Files;

namespace Nft.Pipeline.Tests.Recordings;

/// <summary>Sample i of channel c of signal k is 10000 k + 1000 c + (i mod 7), so any mix-up of axes shows.</summary>
public sealed class BatchTests : ScratchFiles
{
    private static readonly ReadOptions Rate = new() { SampleRate = 8 };

    [Theory]
    [InlineData("ki", 3, 9)]
    [InlineData("ik", 3, 9)]
    [InlineData("ik", 700, 1600)]
    [InlineData("kic", 3, 9)]
    [InlineData("kci", 3, 9)]
    [InlineData("kic", 1, 9)]
    [InlineData("kci", 1, 9)]
    [InlineData("ikc", 3, 9)]
    [InlineData("ick", 3, 9)]
    [InlineData("cki", 3, 9)]
    public void TheTimesTellHowAnArrayOfAnyOrderRuns(string axes, int count, int samples)
    {
        foreach (bool isColumnMajor in count < 100 ? [false, true] : new[] { false })
        {
            int[] shape = [.. axes.Select(axis => axis == 'k' ? count : axis == 'i' ? samples : 4)];
            var values = new double[shape.Aggregate((product, size) => product * size)];
            for (int place = 0; place < values.Length; place++)
            {
                var (rest, k, c, i) = (place, 0, 0, 0);
                for (int step = 0; step < axes.Length; step++)
                {
                    int axis = isColumnMajor ? step : axes.Length - 1 - step;
                    (rest, int index) = Math.DivRem(rest, shape[axis]);
                    (k, c, i) = axes[axis] == 'k' ? (index, c, i) : axes[axis] == 'c' ? (k, index, i) : (k, c, index);
                }

                values[place] = Value(k, c, i);
            }

            byte[] data = System.Runtime.InteropServices.MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
            byte[] times = Made.Vector([.. Enumerable.Range(0, samples).Select(i => i / 8.0)]);
            string path = Save("q.npz", Made.Npz(("q", Made.Npy("'<f8'", string.Join(',', shape), data, isColumnMajor)), ("t", times)));
            AssertHolds(Open(path, new()), count, axes.Length == 3 ? 4 : 1, samples);
        }
    }

    [Fact]
    public void WithoutTimesCustomDecidesAndSaysSo()
    {
        double[] values = [.. Enumerable.Range(0, 27).Select(place => Value(place / 9, 0, place % 9))];
        SignalBatch numpy = Open(Save("q.npy", Made.Npy("'<f8'", "3,9", Made.Pack("<f8", values))), Rate);
        AssertHolds(numpy, 3, 1, 9);
        Assert.Contains("--signals columns", Assert.Single(numpy.Example.Notes), StringComparison.Ordinal);

        string turned = Save("turned.npy", Made.Npy("'<f8'", "9,3", Made.Pack("<f8", values), fortran: true));
        SignalBatch told = SignalBatch.Open(turned, Rate, Orientation.Columns, PathOf("out.npz"));
        AssertHolds(told, 3, 1, 9);
        Assert.Empty(told.Example.Notes);

        using (var matlab = new ArrayFile(PathOf("q.mat")))
        {
            ArrayFile.Rows<double> rows = matlab.AddRows<double>("q", 3);
            Enumerable.Range(0, 9).ToList().ForEach(i => rows.Append(Value(0, 0, i), Value(1, 0, i), Value(2, 0, i)));
            matlab.Complete();
        }

        AssertHolds(Open(PathOf("q.mat"), Rate), 3, 1, 9);
    }

    [Theory]
    [InlineData(1, "s")]
    [InlineData(2, "re im")]
    [InlineData(4, "x_re x_im y_re y_im")]
    public void HeadingsGroupTheColumnsOfAWideTable(int channels, string names)
    {
        const int Count = 70;
        IEnumerable<string> headings = Enumerable.Range(0, Count).SelectMany(k => names.Split(' ').Select(name => name + k));
        IEnumerable<string> rows = Enumerable.Range(0, 9).Select(i =>
            Line([i / 8.0, .. Enumerable.Range(0, Count * channels).Select(column => Value(column / channels, column % channels, i))]));
        AssertHolds(Open(Save("q.csv", $"t,{string.Join(',', headings)}\n{string.Join('\n', rows)}"), new()), Count, channels, 9);
    }

    [Fact]
    public void AHoleInATableSpoilsOnlyItsSignal()
    {
        string[] rows = [.. Enumerable.Range(0, 3).Select(k => Line(Enumerable.Range(0, 20).Select(i => Value(k, 0, i))))];
        rows[1] = rows[1].Replace("10003", "#N/A", StringComparison.Ordinal);
        string path = Save("q.csv", $"{Line(Enumerable.Range(0, 20).Select(i => i / 8.0))}\n{string.Join('\n', rows)}");
        Func<Recording>[] signals = [.. Open(path, new()).Signals];
        AssertRefused(signals[1], "index 3");
        Assert.Equal(Value(2, 0, 5), signals[2]().ToSignal().Samples[5]);
    }

    [Fact]
    public void EachSegmentIsASignal()
    {
        double[] Volts(int k, int c) => [.. Enumerable.Range(0, 9).Select(i => Value(k, c, i))];
        string path = Save("s.bin", Made.Keysight([.. Enumerable.Range(0, 6).Select(n => ($"{n % 2 + 1}", n / 2 + 1, Volts(n / 2, n % 2)))]));
        SignalBatch batch = Open(path, new());
        AssertHolds(batch, 3, 2, 9);
        Assert.StartsWith("each of 3 segments", batch.Example.Reading, StringComparison.Ordinal);
    }

    [Fact]
    public void WhatIsNoBatchIsRefused()
    {
        byte[] Zeros(params int[] shape) => Made.Npy("'<f8'", string.Join(',', shape), new byte[8 * shape.Aggregate((x, y) => x * y)]);
        string several = Save("two.npz", Made.Npz(("sent", Zeros(3, 9)), ("received", Zeros(4, 9))));
        AssertRefused(() => Open(several, Rate), "several matrices", "--variable");
        AssertRefused(() => Open(several, Rate with { Variable = "sent,received" }), "numbers differ");
        AssertRefused(() => Open(Save("cube.npy", Zeros(5, 9, 3)), Rate), "third axis");
        AssertRefused(() => Open(Save("q.npy", Zeros(5, 9)), new()), "--sample-rate");
        AssertRefused(() => Open(Save("q.csv", "t,re1,re2,im1,im2\n0,1,2,3,4\n1,1,2,3,4\n"), new()), "in pairs");
    }

    private static double Value(int signal, int channel, int sample) => 10000 * signal + 1000 * channel + sample % 7;

    private static string Line(IEnumerable<double> values) => string.Join(',', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));

    private static void AssertHolds(SignalBatch batch, int count, int channels, int samples)
    {
        int k = 0;
        foreach (Func<Recording> load in batch.Signals)
        {
            Signal[] field = load().ToField();
            Assert.Equal((channels == 4 ? 2 : 1, samples, 0.125), (field.Length, field[0].Grid.Count, field[0].Grid.Step));
            Assert.True(field.Index().All(mode => mode.Item.Samples.Index().All(sample => sample.Item
                == new Complex(Value(k, 2 * mode.Index, sample.Index), channels == 1 ? 0 : Value(k, 2 * mode.Index + 1, sample.Index)))));
            k++;
        }

        Assert.Equal((count, count), (k, batch.Count));
    }

    private SignalBatch Open(string path, ReadOptions options) => SignalBatch.Open(path, options, null, PathOf("out.npz"));
}
