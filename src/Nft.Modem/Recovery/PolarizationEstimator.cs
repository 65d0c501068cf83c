using MathNet.Numerics.LinearAlgebra;
using Nft.Fiber;
using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Modem.Recovery;

/// <summary>One pilot frame beside what should have arrived, at each frequency of the band from the lowest on.</summary>
/// <param name="Cross">The field received times the adjoint of that expected.</param>
/// <param name="Expected">The field expected times its own adjoint.</param>
/// <param name="ReceivedEnergy">The sum of the squares of the field received.</param>
internal sealed record PilotSpectra(Jones[] Cross, Jones[] Expected, double ReceivedEnergy);

/// <summary>
/// Learns a channel's rotation and polarization-mode dispersion from pilot frames, as the polynomial in frequency that explains them
/// with the least squared error. Its degree is as high as the noise allows.
/// </summary>
internal sealed class PolarizationEstimator
{
    private const int HighestDegree = 16;

    /// <summary>A degree must explain this many times the noise of one symbol. By chance its four entries explain four times.</summary>
    private const double Penalty = 12;

    /// <summary>A frame that has less than this in common with those before it says nothing of its phase against them.</summary>
    private const double LeastLikeness = 0.01;

    private readonly double bandwidth, duration;
    private readonly int highestBin, symbolsPerFrame;
    private readonly Jones[] cross, expected;
    private Complex turn = 1;
    private double receivedEnergy;
    private long frames;

    /// <summary>Prepares for frames of a duration in s, a band in Hz, and a number of symbols in both polarizations together.</summary>
    public PolarizationEstimator(double duration, int frameSamples, double bandwidth, int symbolsPerFrame)
    {
        (this.duration, this.bandwidth, this.symbolsPerFrame) = (duration, bandwidth, symbolsPerFrame);
        highestBin = Math.Min((int)(bandwidth * duration / 2), (frameSamples - 1) / 2);
        (cross, expected) = (new Jones[2 * highestBin + 1], new Jones[2 * highestBin + 1]);
    }

    /// <summary>Whether all frames have the same phase, so that none need be turned.</summary>
    public bool IsPhaseSteady { get; init; }

    /// <summary>Compares the two polarizations of one frame. It changes nothing, so any thread may call it.</summary>
    public PilotSpectra Compare(Complex[][] received, Complex[][] wanted)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer[] r = Fields.Load(scratch, received), e = Fields.Load(scratch, wanted);
        r.ForEach(Fft.Forward);
        e.ForEach(Fft.Forward);
        int[] bins = [.. Enumerable.Range(-highestBin, cross.Length).Select(bin => (bin + r[0].Length) % r[0].Length)];
        return new(
            [.. bins.Select(bin => Jones.Outer(r[0][bin], r[1][bin], e[0][bin], e[1][bin]))],
            [.. bins.Select(bin => Jones.Outer(e[0][bin], e[1][bin], e[0][bin], e[1][bin]))],
            bins.Sum(bin => r[0][bin].Norm() + r[1][bin].Norm()));
    }

    /// <summary>Adds a frame, turned to the phase of those before it, since the lasers wander in between.</summary>
    public void Add(PilotSpectra pilot)
    {
        Complex agreement = cross.Zip(pilot.Cross, (sum, own) => (own.Adjoint * sum).Trace).Aggregate(Complex.Add);

        // A single soliton can be orthogonal to all before it. The last frame's phase is then the best guess.
        double most = Math.Sqrt(cross.Sum(sum => sum.Norm) * pilot.Cross.Sum(own => own.Norm));
        turn = !IsPhaseSteady && agreement.Magnitude > LeastLikeness * most ? Complex.FromPolarCoordinates(1, agreement.Phase) : turn;
        for (int bin = 0; bin < cross.Length; bin++)
        {
            cross[bin] += pilot.Cross[bin] * turn;
            expected[bin] += pilot.Expected[bin];
        }

        receivedEnergy += pilot.ReceivedEnergy;
        frames++;
    }

    /// <summary>The response that the frames so far show, if so many polarizations were sent.</summary>
    public JonesResponse Solve(int sent = 2)
    {
        double symbols = (double)frames * symbolsPerFrame;
        int terms = 1 + (int)Math.Min(Math.Min(HighestDegree, highestBin), symbols / 32);
        var (normal, target) = NormalEquations(terms);

        // With the Cholesky factor, each pair of rows holds what its degree explains beyond the lower ones.
        Matrix<Complex> factor = normal.Cholesky().Factor, explained = factor.Solve(target);
        double[] gains = [.. Enumerable.Range(0, terms).Select(term => Math.Pow(explained.SubMatrix(2 * term, 2, 0, 2).FrobeniusNorm(), 2))];
        double noise = Math.Max(receivedEnergy - gains.Sum(), 1e-12 * receivedEnergy) / Math.Max(symbols - 4 * terms, 1);
        int kept = Enumerable.Range(1, terms).MaxBy(count => gains[..count].Sum() - Penalty * noise * count);

        Matrix<Complex> adjoints = normal.SubMatrix(0, 2 * kept, 0, 2 * kept).Solve(target.SubMatrix(0, 2 * kept, 0, 2));
        Jones Term(int row) => new Jones(adjoints[row, 0], adjoints[row, 1], adjoints[row + 1, 0], adjoints[row + 1, 1]).Adjoint;
        return new([.. Enumerable.Range(0, kept).Select(term => Term(2 * term))], bandwidth, sent);
    }

    private static void Put(Jones block, Matrix<Complex> matrix, int row, int column) =>
        (matrix[row, column], matrix[row, column + 1], matrix[row + 1, column], matrix[row + 1, column + 1]) = block;

    /// <summary>The unknowns are the adjoints of the polynomials' matrices, one below the other.</summary>
    private (Matrix<Complex> Normal, Matrix<Complex> Target) NormalEquations(int terms)
    {
        Jones[] moments = new Jones[2 * terms], projections = new Jones[terms];
        for (int bin = 0; bin < cross.Length; bin++)
        {
            double angle = Math.Acos(Math.Clamp(2 * (bin - highestBin) / (duration * bandwidth), -1, 1));
            for (int degree = 0; degree < moments.Length; degree++)
            {
                double polynomial = Math.Cos(degree * angle);
                moments[degree] += expected[bin] * polynomial;
                if (degree < terms)
                {
                    projections[degree] += cross[bin].Adjoint * polynomial;
                }
            }
        }

        // The ridge settles what the pilots leave open, such as a polarization in which none was sent.
        Jones ridge = Jones.Identity * (1e-9 * moments[0].Trace.Real + 1e-100);
        Matrix<Complex> normal = Matrix<Complex>.Build.Dense(2 * terms, 2 * terms), target = Matrix<Complex>.Build.Dense(2 * terms, 2);
        for (int m = 0; m < terms; m++)
        {
            Put(projections[m], target, 2 * m, 0);
            for (int n = 0; n < terms; n++)
            {
                Put((moments[m + n] + moments[Math.Abs(m - n)]) * 0.5 + (m == n ? ridge : default), normal, 2 * m, 2 * n);
            }
        }

        return (normal, target);
    }
}
