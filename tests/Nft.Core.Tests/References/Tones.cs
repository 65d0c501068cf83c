using MathNet.Numerics.LinearAlgebra;

namespace Nft.Core.Tests.References;

/// <summary>A sum of harmonics, and its main spectrum by Hill's matrix, which shares nothing with the transform.</summary>
internal sealed record Tones(Dictionary<int, Complex> Harmonics, double Period, Nonlinearity Nonlinearity, double PhaseShift = 0)
{
    public PeriodicOptions Options => new() { Nonlinearity = Nonlinearity, PhaseShift = PhaseShift, Phases = false, Threads = 1 };

    /// <summary>One to eight tones among the harmonics up to 4, from weak to several solitons strong. A third have a phase shift.</summary>
    public static Tones Random(int seed)
    {
        var random = new Random(seed);
        double period = Math.Exp(random.Between(0, 3)), size = Math.Exp(random.Between(-3, 1)) / period;
        var harmonics = new Dictionary<int, Complex>();
        for (int count = random.Next(1, 9); count > 0; count--)
        {
            harmonics[random.Next(-4, 5)] = Complex.FromPolarCoordinates(size * random.Between(0.2, 2), random.Between(0, Math.Tau));
        }

        return new(harmonics, period, seed % 2 == 0 ? Nonlinearity.Focusing : Nonlinearity.Defocusing, seed % 3 == 0 ? random.Between(-4, 4) : 0);
    }

    /// <summary>Neighboring harmonics of one size and random phases, in a period of 2π.</summary>
    public static Tones Comb(int count, double size)
    {
        var random = new Random(count);
        var harmonics = Enumerable.Range(-count / 2, count).ToDictionary(k => k, _ => Complex.FromPolarCoordinates(size, random.Between(0, Math.Tau)));
        return new(harmonics, Math.Tau, Nonlinearity.Focusing);
    }

    public Complex Field(double time) => Harmonics.Aggregate(
        Complex.Zero, (sum, tone) => sum + tone.Value * Complex.FromPolarCoordinates(1, (Math.Tau * tone.Key + PhaseShift) * time / Period));

    public Signal Sample(int count) => Signal.FromFunction(Grid.FromStep(0, Period / count, count), Field);

    /// <summary>The eigenvalues of the scattering problem on periodic and antiperiodic Fourier modes. Those near the last gap are not converged.</summary>
    public Complex[] Hill(int gaps) => [.. Hill(gaps / 2, 0), .. Hill(gaps / 2, 1)];

    /// <summary>Hill's points, converged over a spectrum's range and well beyond.</summary>
    public Complex[] HillAround(PeriodicSpectrum spectrum) => Hill(spectrum.Multiplicities.Sum() / 4 + 36);

    /// <summary>
    /// The largest distance of a point from Hill's when the two lists are matched one to one, with multiplicities. It is infinite if they differ
    /// in length over the spectrum's range, or if Hill has a gap wider than a tolerance in the ten beyond it.
    /// </summary>
    public static double Distance(PeriodicSpectrum spectrum, Complex[] all, double tolerance)
    {
        double unit = Math.PI / spectrum.Period, low = spectrum.Main[0].Real - unit / 2, high = spectrum.Main[^1].Real + unit / 2;
        List<Complex> inside = [.. all.Where(point => point.Real > low && point.Real < high)];
        Complex[] beyond = [.. all.Where(point => point.Real > low - 10 * unit && point.Real < high + 10 * unit).Except(inside)];
        bool missesGap = beyond.Any(point => all.Count(other => (other - point).Magnitude < 2 * tolerance) != 2);
        if (missesGap || inside.Count != spectrum.Multiplicities.Sum())
        {
            return double.PositiveInfinity;
        }

        double largest = 0;
        foreach (Complex point in spectrum.Main.Zip(spectrum.Multiplicities, Enumerable.Repeat).SelectMany(copies => copies))
        {
            Complex nearest = inside.MinBy(other => (other - point).Magnitude);
            inside.Remove(nearest);
            largest = Math.Max(largest, (nearest - point).Magnitude);
        }

        return largest;
    }

    private Complex[] Hill(int highest, int parity)
    {
        int size = 2 * highest + 1;
        Matrix<Complex> matrix = Matrix<Complex>.Build.Dense(2 * size, 2 * size);
        for (int row = 0; row < size; row++)
        {
            double frequency = Math.PI * (2 * (row - highest) + parity) / Period, shift = PhaseShift / (2 * Period);
            (matrix[row, row], matrix[size + row, size + row]) = (-frequency - shift, frequency - shift);
            foreach (var (k, harmonic) in Harmonics.Where(tone => row - tone.Key >= 0 && row - tone.Key < size))
            {
                matrix[row, size + row - k] = -Complex.ImaginaryOne * harmonic;
                matrix[size + row - k, row] = -Complex.ImaginaryOne * (int)Nonlinearity * Complex.Conjugate(harmonic);
            }
        }

        return [.. matrix.Evd(Symmetricity.Asymmetric).EigenValues];
    }
}
