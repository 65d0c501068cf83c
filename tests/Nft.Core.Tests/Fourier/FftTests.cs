using MathNet.Numerics.IntegralTransforms;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Core.Tests.Fourier;

public class FftTests
{
    [Theory]
    [InlineData(512)]
    [InlineData(256)]
    [InlineData(128)]
    public void MatchesMathNetAtEveryKindOfLength(int bits)
    {
        foreach (int length in (int[])[1, 2, 7, 64, 100, 128, 192, 256, 320, 576, 960, 1023, 4096, 8192, 32768, 262144])
        {
            var random = new Random(length);
            Complex[] input = [.. Enumerable.Range(0, length).Select(_ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5))];
            Complex[] expected = [.. input];
            MathNet.Numerics.IntegralTransforms.Fourier.Forward(expected, FourierOptions.Matlab);

            var (forward, back) = Simd.AtWidth(bits, () =>
            {
                using var scratch = Scratch.Open();
                ComplexBuffer buffer = scratch.Copy(input);
                Fft.Forward(buffer);
                Complex[] spectrum = buffer.ToArray();
                Fft.Inverse(buffer);
                return (spectrum, buffer.ToArray());
            });

            Assert.InRange(expected.Zip(forward, (x, y) => (x - y).Magnitude).Max(), 0, 1e-10);
            Assert.InRange(input.Zip(back, (x, y) => (x - y).Magnitude).Max(), 0, 1e-12);
        }
    }
}
