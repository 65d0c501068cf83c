using System.Text;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Nft.Fiber;
using Nft.Pipeline.Configuration;
using Nft.Vectors;

namespace Nft.Cli.Tests.Captures;

/// <summary>A coherent receiver and an 8-bit oscilloscope with their faults. It interpolates in time, where the product does so in frequency.</summary>
internal sealed record Oscilloscope
{
    /// <summary>Every fault at once.</summary>
    public static Oscilloscope Faulty { get; } = new()
    {
        SampleRate = 73.7e9,
        OffsetHz = -1e9,
        ClockPpm = 50,
        LinewidthHz = 100e3,
        GainImbalanceDb = 1,
        PhaseImbalanceDegrees = 5,
        DcVolts = new(0.05, -0.03),
        Swapped = true,
    };

    public double SampleRate { get; init; } = 80e9;

    /// <summary>Where in the pattern the capture starts, as a share of the period.</summary>
    public double Start { get; init; } = 0.3712;

    public double Periods { get; init; } = 1.1;

    public double OffsetHz { get; init; } = 200e6;

    public double ClockPpm { get; init; }

    public double LinewidthHz { get; init; }

    public double GainImbalanceDb { get; init; }

    public double PhaseImbalanceDegrees { get; init; }

    public Complex DcVolts { get; init; }

    public bool Swapped { get; init; }

    /// <summary>How much later the second channel is than the first.</summary>
    public double SkewPs { get; init; }

    public double VoltsPerRootWatt { get; init; } = 7;

    /// <summary>One period of a pattern after the config's fiber and amplifiers.</summary>
    public static Signal ThroughFiber(Signal pattern, LinkConfig config)
    {
        var physics = new LinkPhysics(config);
        using var scratch = Scratch.Open();
        ComplexBuffer field = scratch.Copy(pattern.Samples.AsSpan());
        new FiberLine(physics.Fiber, physics.LengthKm, field.Length, pattern.Grid.Step, 4)
            .Propagate([field], new RandomStream(77, RandomPurpose.AmplifierNoise, 0), null, CancellationToken.None);
        return new Signal(pattern.Grid, field.ToArray());
    }

    /// <summary>The two channels in V, for a field that repeats.</summary>
    public Complex[] Record(Signal field)
    {
        var random = new Random(5);
        double perSample = 1 / (SampleRate * (1 + 1e-6 * ClockPpm) * field.Grid.Step), phase = 1, gain = Math.Pow(10, GainImbalanceDb / 20);
        var (lean, upright) = Math.SinCos(double.DegreesToRadians(PhaseImbalanceDegrees));
        var volts = new Complex[(int)Math.Round(Periods * field.Grid.Count / perSample)];
        for (int i = 0; i < volts.Length; i++)
        {
            phase += Math.Tau * OffsetHz / SampleRate + Normal.Sample(random, 0, Math.Sqrt(Math.Tau * LinewidthHz / SampleRate));
            Complex Channels(double delay)
            {
                Complex value = Interpolate(field, Start * field.Grid.Count + i * perSample - delay / field.Grid.Step, Math.Min(1, 1 / perSample))
                    * Complex.FromPolarCoordinates(VoltsPerRootWatt, phase - Math.Tau * OffsetHz * delay);
                var (first, second) = Swapped ? (value.Imaginary, value.Real) : (value.Real, value.Imaginary);
                return new Complex(first, gain * (upright * second + lean * first)) + DcVolts;
            }

            volts[i] = SkewPs == 0 ? Channels(0) : new Complex(Channels(0).Real, Channels(1e-12 * SkewPs).Imaginary);
        }

        // The 8-bit range, in whole millivolts a level, just holds the signal.
        double level = Math.Ceiling(volts.Max(value => Math.Max(Math.Abs(value.Real), Math.Abs(value.Imaginary))) / 0.127) / 1000;
        return [.. volts.Select(value => level * new Complex(Math.Round(value.Real / level), Math.Round(value.Imaginary / level)))];
    }

    public string ToCsv(IEnumerable<Complex> volts)
    {
        var text = new StringBuilder("Simulated capture: no instrument recorded it\nTime (ns),Channel 1 (mV),Channel 2 (mV)\n");
        foreach (var (index, value) in volts.Index())
        {
            text.Append(FormattableString.Invariant(
                $"{index * 1e9 / SampleRate:0.######},{(int)Math.Round(1000 * value.Real)},{(int)Math.Round(1000 * value.Imaginary)}\n"));
        }

        return text.ToString();
    }

    private static Complex Interpolate(Signal field, double place, double band)
    {
        const int Reach = 16;
        Complex sum = 0;
        for (int i = (int)place - Reach + 1; i <= (int)place + Reach; i++)
        {
            double x = (i - place) / Reach, window = (1 - x * x) * (1 - x * x) * (1 - x * x);
            sum += field.Samples[(i + field.Grid.Count) % field.Grid.Count] * (band * Trig.Sinc(band * (i - place)) * window);
        }

        return sum;
    }
}
