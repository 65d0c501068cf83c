namespace Nft.Core.Tests.References;

/// <summary>Seeded signals with very many eigenvalues.</summary>
internal static class Crowds
{
    /// <summary>The solitons of a condensate: λk = i √(1 - ((k + ½) / count)²), all at t = 0, with random phases.</summary>
    public static DiscreteSpectrum Gas(int count)
    {
        var random = new Random(count);
        return new([.. Enumerable.Range(0, count).Select(k => new Complex(0, Math.Sqrt(1 - Math.Pow((k + 0.5) / count, 2))))],
            [.. Enumerable.Range(0, count).Select(_ => Complex.FromPolarCoordinates(1, random.Between(0, Math.Tau)))]);
    }

    /// <summary>QPSK symbols of one amplitude, a unit of time apart, on sinc pulses that a Gaussian shortens.</summary>
    public static Signal NyquistTrain(int symbols, double amplitude)
    {
        const int Tail = 32, SamplesOfSymbol = 8;
        var random = new Random(symbols);
        Complex[] values = [.. Enumerable.Range(0, symbols).Select(_ => Complex.FromPolarCoordinates(amplitude, (random.Next(4) + 0.5) * Math.PI / 2))];
        double half = symbols / 2.0 + Tail;
        return Signal.FromFunction(new Grid(-half, half, (int)(2 * half * SamplesOfSymbol)), t =>
        {
            Complex sum = 0;
            double place = t + (symbols - 1) / 2.0;
            for (int k = Math.Max(0, (int)place - 2 * Tail); k < Math.Min(symbols, place + 2 * Tail); k++)
            {
                double x = place - k;
                sum += values[k] * (x == 0 ? 1 : double.SinPi(x) / (Math.PI * x) * Math.Exp(-x * x / 40));
            }

            return sum;
        });
    }
}
