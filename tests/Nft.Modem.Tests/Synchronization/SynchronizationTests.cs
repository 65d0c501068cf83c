using Nft.Modem.Synchronization;
using Nft.Vectors;

namespace Nft.Modem.Tests.Synchronization;

public sealed class SynchronizationTests
{
    [Fact]
    public void TonesAreResampledAtAnyRatio()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 20; trial++)
        {
            double step = 0.5 + 2 * random.NextDouble(), tone = 0.3 * (random.NextDouble() - 0.5), offset = 0.1 * (random.NextDouble() - 0.5);
            var alignment = new Alignment { Position = 1e9 + random.NextDouble(), Step = step, Frequency = offset, Gain = new(0, 2), Offset = 3 };
            var excerpt = new Excerpt();
            excerpt.Load(new Formula(n => 3 + alignment.Gain * Elementwise.Turn((tone + offset) * (n - alignment.Position))), alignment.Position, 1000 * step);
            using var scratch = Scratch.Open();
            ComplexBuffer field = scratch.Buffer(1000);
            excerpt.Resample(alignment, -500, 1, field);
            Assert.InRange(field.ToArray().Select((value, i) => (value - Elementwise.Turn(tone * step * (i - 500))).Magnitude).Max(), 0, 1e-4);
        }
    }

    private sealed class Formula(Func<long, Complex> sample) : ISampleSource
    {
        public long Available(long wanted) => wanted;

        public void Read(long start, Span<Complex> target)
        {
            for (int i = 0; i < target.Length; i++)
            {
                target[i] = sample(start + i);
            }
        }
    }
}
