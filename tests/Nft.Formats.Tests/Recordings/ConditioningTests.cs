using Nft.Pipeline.Recordings;
using Nft.Pipeline.Recordings.Conditioning;
using Nft.Pipeline.Tests.Files;
using static System.FormattableString;

namespace Nft.Pipeline.Tests.Recordings;

public sealed class ConditioningTests : ScratchFiles
{
    /// <summary>Longer than two blocks, and not centered on 0, so that seams and the carrier's origin show.</summary>
    private static readonly Grid Times = Grid.FromStep(-1000.3, 0.05, 40_001);

    [Theory]
    [InlineData("t,Intensity,Phase (rad)", 2, 1, 1, null, false)]
    [InlineData("t,P (mW),phase_deg", 2, 1000, 180 / Math.PI, null, false)]
    [InlineData("t,a,b", 2, 1, 1, PolarForm.Power, false)]
    [InlineData("t,amp,phi", 1, 1, 180 / Math.PI, PolarForm.Modulus, true)]
    [InlineData("t,level (dBm),angle (rad)", 0, 1000, 1, null, false)]
    public void ModulusOrPowerWithPhase(string header, int exponent, double perUnit, double perRadian, PolarForm? form, bool degrees)
    {
        double Size(Complex q) => exponent == 0 ? 10 * Math.Log10(perUnit * q.Magnitude * q.Magnitude) : perUnit * Math.Pow(q.Magnitude, exponent);
        IEnumerable<string> rows = Enumerable.Range(-20, 41).Select(k => Invariant($"{k / 4.0},{Size(Chirped(k / 4.0))},{perRadian * Chirped(k / 4.0).Phase}"));
        AssertIs(Chirped, WaveformFile.Read(Save("a.csv", string.Join('\n', rows.Prepend(header))), new() { Polar = form, PhaseInDegrees = degrees }), 1e-13);
    }

    [Theory]
    [InlineData(4.1)]
    [InlineData(-5.3)]
    public void TheEnvelopeOfOneChannelKeepsItsPhaseAndLosesItsDc(double carrier)
    {
        static Complex Train(double t) => Chirped(Math.IEEERemainder(t - 100, 200) / 2);
        double Channel(double t) => (Train(t) * Complex.FromPolarCoordinates(1, Math.Tau * carrier * t)).Real + 0.3;
        byte[] values = Made.Vector([.. Enumerable.Range(0, Times.Count).Select(i => Channel(Times[i]))]);
        AssertIs(Train, WaveformFile.Read(Save("a.npy", values), new() { SampleRate = 20, StartTime = Times.First, Carrier = carrier }), 1e-8);
    }

    [Fact]
    public void ABandIsFlatWithinAndZeroAQuarterBeyond()
    {
        static Complex Tone(double frequency, double t) => Complex.FromPolarCoordinates(1, Math.Tau * frequency * t);
        WaveformFile.Write(PathOf("a.npy"), Signal.FromFunction(Times, t => Tone(1 + 2, t) + Tone(1 - 2, t) + Tone(1 + 2.5, t) + Tone(-7, t)));
        Signal kept = WaveformFile.Read(PathOf("a.npy"), new() { Carrier = 1, Bandwidth = 4, Scale = 3 });
        AssertIs(t => 3 * (Tone(2, t) + Tone(-2, t)), kept, 1e-8, margin: 30);
    }

    [Fact]
    public void AMeanPowerIsInDbm()
    {
        WaveformFile.Write(PathOf("a.npy"), new Signal(new Grid(0, 1, 2), [new Complex(3, 4), 0]));
        Assert.Equal(0.2, WaveformFile.Read(PathOf("a.npy"), new() { MeanPowerDbm = 10 * Math.Log10(20) }).Samples[0].Magnitude, 1e-15);
    }

    [Fact]
    public void WhatCannotBeMeantIsRefused()
    {
        string path = Save("a.csv", "t,v\n" + string.Concat(Enumerable.Range(0, 100).Select(i => $"{i}e-9,0\n")));
        AssertRefused(() => WaveformFile.Read(path, new() { Carrier = 0.6e9 }), "half the sample rate");
        AssertRefused(() => WaveformFile.Read(path, new() { Carrier = 0.2 }), "in Hz");
        AssertRefused(() => WaveformFile.Read(path, new() { Bandwidth = 0.2 }), "in Hz");
        AssertRefused(() => WaveformFile.Read(path, new() { MeanPowerDbm = 0 }), "only zeros");
        AssertRefused(() => WaveformFile.Read(path, new() { MeanPowerDbm = 0, Scale = 2 }), "one of them");
    }

    [Theory]
    [InlineData(double.PositiveInfinity, 0)]
    [InlineData(0.9, 0.2871)]
    [InlineData(0.99, 0.0901)]
    public void ClippingIsTheShareOfASineBeyondItsLimit(double limit, double share)
    {
        // That share is (2 / π) acos(limit). The second channel is a train of pulses on a floor, which is no clipping.
        static double Code(double value) => Math.Round(1000 * value);
        Signal signal = Signal.FromFunction(Times, t =>
            new Complex(Math.Clamp(Code(Math.Sin(t)), -1000 * limit, 1000 * limit), Code(1 / Math.Cosh(Math.IEEERemainder(t, 40.01)))));
        var meter = ClippingMeter.Of(Recording.Of(signal), CancellationToken.None);
        Assert.Equal(share, meter.Share, 0.003);
        Assert.Equal(share > 0, meter.Warning is not null);
    }

    [Theory]
    [InlineData(1.7)]
    [InlineData(6.2)]
    [InlineData(0)]
    public void ACarrierIsFoundUnderNoise(double carrier)
    {
        var random = new Random(1);
        (double Frequency, double Phase)[] tones = [.. Enumerable.Range(-50, 101).Select(k => (carrier + k / 50.0, Math.Tau * random.NextDouble()))];
        Signal signal = Signal.FromFunction(Times, t => tones.Sum(tone => Math.Cos(Math.Tau * tone.Frequency * t + tone.Phase)) + 20 * random.NextDouble());
        double? found = CarrierSearch.Find(Recording.Of(signal), 2.4, CancellationToken.None);
        Assert.Equal(carrier, found ?? 0, 0.03);
    }

    private static Complex Chirped(double t) => 2.2 * Complex.Pow(1 / Math.Cosh(t), new Complex(1, 1));

    private static void AssertIs(Func<double, Complex> expected, Signal signal, double tolerance, double margin = 0)
    {
        Grid grid = signal.Grid;
        IEnumerable<int> inside = Enumerable.Range(0, grid.Count).Where(i => grid[i] >= grid.First + margin && grid[i] <= grid.Last - margin);
        Assert.InRange(inside.Max(i => (signal.Samples[i] - expected(grid[i])).Magnitude), 0, tolerance);
    }
}
