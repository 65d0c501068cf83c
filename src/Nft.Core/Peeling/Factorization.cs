using Nft.Seeds;
using Nft.Vectors;

namespace Nft.Peeling;

/// <summary>
/// b on the ξ grid that all levels of peeling share, and the a that belongs to it when the grid is continued to a wider band.
/// Getting a from |b| can need a far finer grid than either needs to be stored on; a long frame does that once and then thins it.
/// That fine grid is the peak of its memory, so b and ln|a| take turns in one buffer there.
/// </summary>
internal sealed unsafe class Factorization
{
    private const int MaxLength = 1 << 23, LeastThinned = 4096, ManyZeros = 16;

    // With many zeros near the axis, a grid twice as fine gains less than this.
    private const double HopelessExcess = 1000;

    // The first period tried, in durations of the signal.
    private const double LeastRoom = 1.08;

    private readonly Radiation radiation;
    private readonly ModulusOfA modulus;
    private readonly int stride, refinement, count;
    private ComplexBuffer logModulus, detail;
    private Complex[] zeros = [];
    private int thinning = 1;

    /// <summary>Refines the grid until it resolves ln|a| to an error of <paramref name="goal"/> in q, or stops gaining.</summary>
    public Factorization(Scratch scratch, Radiation radiation, ModulusOfA modulus, double goal, Workers workers)
    {
        (this.radiation, this.modulus) = (radiation, modulus);
        double room = radiation.Period / (LeastRoom * radiation.Duration);
        (stride, refinement) = (Math.Max(1, (int)room), room < 1 ? 2 : 1);
        for (int attempt = 0, stalls = 0; ; attempt++)
        {
            workers.ThrowIfCanceled();
            count = radiation.CountFor(stride, refinement);
            double previous = Error, previousDoubt = modulus.Error > 0 ? modulus.Error : double.PositiveInfinity;
            Error = Try(goal);
            if (zeros.Length == 0)
            {
                modulus.ForgetZeros();
            }

            // A finer grid also fixes the zeros better, until the samples' own errors decide.
            bool isDone = Error <= goal && (modulus.Error <= goal || modulus.Error > previousDoubt / 4);

            // A zero that was divided out on one grid may be left in on the next, so a cheap grid gets a second chance.
            bool isCheap = count < 1 << 15;
            stalls = attempt > 1 && Error > 0.6 * previous ? stalls + 1 : 0;
            if (isDone || stalls > (isCheap ? 1 : 0) || attempt >= (isCheap ? 6 : 4) || count > MaxLength / 2)
            {
                break;
            }

            // Dividing out many zeros costs more than all else, so a grid that cannot be enough is skipped.
            int gain = zeros.Length >= ManyZeros && Error > HopelessExcess * goal ? 4 : 2;
            (stride, refinement) = stride > 1 ? ((stride + gain / 2) / gain, 1) : (1, 2 * refinement);
        }

        if (!TryThin(scratch, goal / ToField))
        {
            (B, logModulus) = (Sample(scratch), scratch.Zeros(count));
            FillLogModulus(B, logModulus);
        }
    }

    /// <summary>b at the offsets (j - length / 2) π / <see cref="Period"/>.</summary>
    public ComplexRows B { get; private set; }

    /// <summary>The period in time.</summary>
    public double Period => Math.PI / Step;

    /// <summary>The error in q from the factorization.</summary>
    public double Error { get; }

    private double Step => radiation.Step * stride * thinning / refinement;

    /// <summary>The error in q that a unit error in a Fourier coefficient of ln|a| causes.</summary>
    private double ToField => 2 * count / Period * Math.Min(1, radiation.Peak) * Math.Sqrt(radiation.Opacity);

    /// <summary>Fills a zeroed buffer with a, on the grid continued equally on both sides.</summary>
    public void FillA(ComplexBuffer a)
    {
        ComplexBuffer inBand = a.Slice((a.Length - B.Length) / 2, B.Length);
        logModulus.CopyTo(inBand);
        OuterFunction.FromLogModulus(a, ZerosOn(a.Length));
        if (detail.Length > 0)
        {
            Elementwise.Multiply(inBand, detail, inBand);
        }
    }

    /// <summary>The error on the present grid, with the zeros near the axis divided out if that is needed and helps.</summary>
    private double Try(double goal)
    {
        using var scratch = Scratch.Open();
        ComplexRows b = Sample(scratch);
        ComplexBuffer x = b[0];
        FillLogModulus(b, x);
        zeros = [];
        double plain = ToField * OuterFunction.Tail(x, [], radiation.TailShare(Period));
        if (plain <= goal)
        {
            return plain;
        }

        radiation.SampleEvenly(stride, refinement, b);
        using (var temporary = Scratch.Open())
        {
            zeros = modulus.FindZeros(Offsets(temporary), b);
        }

        if (zeros.Length == 0)
        {
            return plain;
        }

        FillLogModulus(b, x);
        double deflated = ToField * OuterFunction.Tail(x, ZerosOn(count), radiation.TailShare(Period));
        zeros = deflated < plain ? zeros : [];
        return Math.Min(deflated, plain);
    }

    private bool TryThin(Scratch scratch, double edgeAllowance)
    {
        int factor = 1;
        while (Period / (2 * factor) >= 1.02 * radiation.Duration && count / (2 * factor) >= LeastThinned)
        {
            factor *= 2;
        }

        if (factor == 1)
        {
            return false;
        }

        ComplexRows b = scratch.Rows(radiation.Polarizations, count / factor);
        ComplexBuffer smoothLog = scratch.Buffer(b.Length), rough = scratch.Buffer(b.Length);
        using var temporary = Scratch.Open();
        ComplexRows fine = Sample(temporary);
        Rowwise.Gather(fine, factor, b);
        FillLogModulus(fine, fine[0]);
        OuterFunction.Split(fine[0], ZerosOn(count), smoothLog, rough);

        // A zero close to the band's end can keep the detail from dying out inside it.
        if (Math.Max((rough[0] - 1).Magnitude, Math.Abs(smoothLog.Re[0])) > edgeAllowance)
        {
            return false;
        }

        (B, logModulus, detail, zeros, thinning) = (b, smoothLog, rough, [], factor);
        return true;
    }

    private ComplexRows Sample(Scratch scratch)
    {
        ComplexRows b = scratch.Rows(radiation.Polarizations, count);
        radiation.SampleEvenly(stride, refinement, b);
        return b;
    }

    private void FillLogModulus(ComplexRows b, ComplexBuffer target)
    {
        using var scratch = Scratch.Open();
        modulus.LogModulus(Offsets(scratch), b, target);
    }

    private double* Offsets(Scratch scratch) => Elementwise.Ramp(scratch, -count / 2 * Step, Step, count);

    private Complex[] ZerosOn(int length)
    {
        var positions = new Complex[zeros.Length];
        for (int k = 0; k < zeros.Length; k++)
        {
            positions[k] = zeros[k] / Step + length / 2;
        }

        return positions;
    }
}
