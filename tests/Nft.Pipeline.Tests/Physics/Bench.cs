using MathNet.Numerics;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Tests.Physics;

/// <summary>A link that does nothing but what a test turns on, and measures of its waveforms that share no code with it.</summary>
internal static class Bench
{
    private const string BackToBack = """
        { "frames": 1, "fiber": { "spans": 0, "gammaPerWKm": 0 }, "amplifier": { "noise": false }, "modem": { "scheme": "ofdm" } }
        """;

    /// <summary>Settings are separated by spaces.</summary>
    public static LinkResult Run(string settings) =>
        Link.RunAsync(LinkConfig.Parse(BackToBack, settings.Split(' ', StringSplitOptions.RemoveEmptyEntries)), new LinkOptions { Threads = 1 })
            .GetAwaiter().GetResult();

    public static double Decibels(double ratio) => 10 * Math.Log10(ratio);

    public static double[] Power(Signal signal) => [.. signal.Samples.Select(sample => sample.MagnitudeSquared())];

    /// <summary>The time at the center of the energy.</summary>
    public static double Center(Signal signal) => signal.Grid.Zip(Power(signal), (t, power) => t * power).Sum() / Power(signal).Sum();

    /// <summary>The part of a signal that turns as exp(+2πi f t), by the plain sum.</summary>
    public static Complex Tone(Signal signal, double frequency) =>
        signal.Grid.Zip(signal.Samples, (t, sample) => sample * Complex.FromPolarCoordinates(1, -Math.Tau * frequency * t)).Aggregate(Complex.Add);

    /// <summary>The energy of the difference over that of the first, in dB.</summary>
    public static double DifferenceDb(IEnumerable<Complex> expected, IEnumerable<Complex> actual) =>
        Decibels(expected.Zip(actual, (x, y) => (x - y).MagnitudeSquared()).Sum() / expected.Sum(x => x.MagnitudeSquared()));
}
