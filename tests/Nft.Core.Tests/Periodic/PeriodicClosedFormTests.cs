using Nft.Core.Tests.References;

namespace Nft.Core.Tests.Periodic;

public sealed class PeriodicClosedFormTests
{
    private const double Bound = 1e-11;

    private static readonly PeriodicWave[] Waves =
    [
        PeriodicWave.Plane(1.3, 3, Math.Tau), PeriodicWave.Plane(0.7, -2, Math.PI, Nonlinearity.Defocusing), PeriodicWave.Plane(9.1, 0, 11),
        PeriodicWave.Dn(0.5), PeriodicWave.Dn(0.9999), PeriodicWave.Cn(0.5), PeriodicWave.Cn(0.95), PeriodicWave.Sn(0.5), PeriodicWave.Sn(0.99),
        PeriodicWave.Akhmediev(0.6, 0), PeriodicWave.Akhmediev(0.6, 0.2), PeriodicWave.Akhmediev(0.8, -2), PeriodicWave.Akhmediev(Math.Sqrt(0.75), 0.3),
    ];

    public static TheoryData<int> Indices => [.. Enumerable.Range(0, Waves.Length)];

    [Theory]
    [MemberData(nameof(Indices))]
    public void PointsAndKindsMatchClosedFormsAtTheDefaultTolerance(int index) => MatchesClosedForm(index, 1e-9);

    [Theory]
    [MemberData(nameof(Indices))]
    public void PointsAndKindsMatchClosedFormsAtATightTolerance(int index) => MatchesClosedForm(index, Bound);

    [Theory]
    [InlineData(1.3, Nonlinearity.Focusing)]
    [InlineData(1.3, Nonlinearity.Defocusing)]
    [InlineData(0, Nonlinearity.Focusing)]
    [InlineData(40.2, Nonlinearity.Focusing)]
    public void PlaneWaveHasEveryClosedPoint(double amplitude, Nonlinearity nonlinearity)
    {
        PeriodicSpectrum spectrum = Forward(PeriodicWave.Plane(amplitude, 0, Math.Tau).Sample(7), nonlinearity);
        Complex[] positive = [.. Enumerable.Range(1, spectrum.Multiplicities.Sum() / 4)
            .Select(n => Complex.Sqrt(n * n / 4.0 - (int)nonlinearity * amplitude * amplitude))];
        Assert.True(positive[^1].Real > amplitude);
        Complex[] middle = amplitude == 0 ? [0] : [];
        Matches([.. positive, .. positive.Select(point => -point), .. middle], spectrum, MainPointKind.Closed, 2);

        // M12 = A sin(kL) / k vanishes at the closed points and nowhere else.
        Assert.Equal(amplitude == 0 ? 0 : 2 * positive.Length, spectrum.Auxiliary.Length);
        Assert.InRange(PeriodicWave.Miss(spectrum.Auxiliary, Of(spectrum, MainPointKind.Closed)), 0, Bound);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(6)]
    public void PlaneWaveAtAThresholdOfInstabilityHasAFourfoldPoint(double amplitude)
    {
        PeriodicSpectrum spectrum = Forward(PeriodicWave.Plane(amplitude, 0, Math.Tau).Sample(16), Nonlinearity.Focusing);
        int index = Assert.Single(Enumerable.Range(0, spectrum.Main.Length), k => spectrum.Multiplicities[k] > 2);
        Assert.Equal((4, MainPointKind.Closed), (spectrum.Multiplicities[index], spectrum.Kinds[index]));
        Assert.InRange(spectrum.Main[index].Magnitude, 0, Bound);
        Assert.Empty(spectrum.Diagnostics!.Warnings);
        Assert.Equal(2, spectrum.Auxiliary.Count(point => point.Magnitude < Bound));
    }

    [Fact]
    public void AGapIsOpenDownToTheTolerance()
    {
        Signal faint = PeriodicWave.Plane(1e-11, 1, Math.Tau).Sample(8);
        Complex[] simple = Of(Forward(faint, Nonlinearity.Focusing, 1e-13), MainPointKind.Simple);
        Assert.InRange(PeriodicWave.Miss([new(-0.5, 1e-11), new(-0.5, -1e-11)], simple), 0, 1e-14);
        Assert.Empty(Of(Forward(faint, Nonlinearity.Focusing), MainPointKind.Simple));
    }

    [Fact]
    public void HalfAPeriodOfCnHasAPhaseShiftOfPi()
    {
        PeriodicWave wave = PeriodicWave.Cn(0.7);
        Signal half = (wave with { Period = wave.Period / 2 }).Sample(45);
        Matches(wave.Simple, NonlinearFourier.ForwardPeriodic(half, new() { PhaseShift = Math.PI }), MainPointKind.Simple, 1);
    }

    [Fact]
    public void PhaseShiftMovesAPlaneWaveDownInLambda()
    {
        PeriodicWave wave = PeriodicWave.Plane(0.8, 0.3, 5);
        Matches(wave.Simple, NonlinearFourier.ForwardPeriodic(wave.Sample(9, 2), new() { PhaseShift = 1.5 }), MainPointKind.Simple, 1);
    }

    [Fact]
    public void ABreatherThatIsSlightlyOffIsNamed()
    {
        PeriodicWave wave = PeriodicWave.Akhmediev(0.6, 0.2);
        Signal signal = (wave with { Field = t => wave.Field(t) * (1 + 1e-10) }).Sample(128);
        PeriodicSpectrum joined = Forward(signal, Nonlinearity.Focusing, 1e-8), split = Forward(signal, Nonlinearity.Focusing, 1e-12);
        Assert.Equal(2, Of(joined, MainPointKind.Breather).Length);
        Assert.True(joined.Diagnostics.Warns(WarningCause.MultipleEigenvalue));
        Assert.Empty(Of(split, MainPointKind.Breather));
    }

    [Theory]
    [InlineData(Nonlinearity.Focusing, 1.3)]
    [InlineData(Nonlinearity.Focusing, 1.25)]
    [InlineData(Nonlinearity.Defocusing, 1.3)]
    public void DiscriminantAndSpinesOfAPlaneWave(Nonlinearity nonlinearity, double amplitude)
    {
        Complex[] lambda = [0.25, new(0.4, 0.9), new(-3, -2), new(60, 0.1), new(1, 50)];
        var options = new PeriodicOptions { Nonlinearity = nonlinearity, DiscriminantAt = lambda, PointsPerSpine = 5 };
        PeriodicSpectrum spectrum = NonlinearFourier.ForwardPeriodic(PeriodicWave.Plane(amplitude, 0, Math.Tau).Sample(8), options);
        double power = (int)nonlinearity * amplitude * amplitude;
        Assert.Empty(spectrum.Diagnostics!.Warnings);
        Check.Close(lambda.Select(point => Complex.Cos(Math.Tau * Complex.Sqrt(point * point + power))), spectrum.Discriminant, 1e-9, relative: true);

        // Δ = cos(2πk), and the levels are the cosines of sixths of π.
        Complex[] positive = [.. Enumerable.Range(1, 6 * (spectrum.Multiplicities.Sum() / 4))
            .Where(n => n % 6 != 0).Select(n => Complex.Sqrt(n * n / 144.0 - power))];
        Complex[] expected = [.. positive, .. positive.Select(point => -point)];
        Assert.Equal(expected.Length, spectrum.Spines.Length);
        Assert.InRange(Math.Max(PeriodicWave.Miss(expected, spectrum.Spines), PeriodicWave.Miss(spectrum.Spines, expected)), 0, 1e-9);
    }

    private static void MatchesClosedForm(int index, double tolerance)
    {
        PeriodicWave wave = Waves[index];
        PeriodicSpectrum spectrum = Forward(wave.Sample(250 + index, index % 2 * 0.37), wave.Nonlinearity, tolerance);
        Assert.Empty(spectrum.Diagnostics!.Warnings);
        Assert.Equal(wave.Period, spectrum.Period, 1e-13);
        Matches(wave.Simple, spectrum, MainPointKind.Simple, 1);
        Matches(wave.Breathers, spectrum, MainPointKind.Breather, 2);
        Assert.Equal(spectrum.Main.ToHashSet(), [.. spectrum.Main.Select(Complex.Conjugate)]);
    }

    private static PeriodicSpectrum Forward(Signal signal, Nonlinearity nonlinearity, double tolerance = 1e-9) =>
        NonlinearFourier.ForwardPeriodic(signal, new() { Nonlinearity = nonlinearity, Tolerance = tolerance, Phases = false });

    private static Complex[] Of(PeriodicSpectrum spectrum, MainPointKind kind) => [.. spectrum.Main.Where((_, k) => spectrum.Kinds[k] == kind)];

    private static void Matches(Complex[] expected, PeriodicSpectrum spectrum, MainPointKind kind, int multiplicity)
    {
        Assert.Equal(Enumerable.Repeat(multiplicity, expected.Length), spectrum.Multiplicities.Where((_, k) => spectrum.Kinds[k] == kind));
        Assert.InRange(PeriodicWave.Miss(expected, Of(spectrum, kind)), 0, Bound);
    }
}
