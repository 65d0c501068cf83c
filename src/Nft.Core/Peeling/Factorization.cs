using Nft.Fourier;
using Nft.Synthesis;
using Nft.Vectors;

namespace Nft.Peeling;

/// <summary>
/// b on the ξ grid that all levels of peeling share, and the a that belongs to it when the grid is continued to a wider band.
/// Getting a from |b| can need a far finer grid than either needs to be stored on; a long frame does that once and then thins it.
/// </summary>
internal sealed unsafe class Factorization
{
    private const int MaxLength = 1 << 23, LeastThinned = 4096;

    private ComplexBuffer logModulus, detail;
    private Complex[] zeros = [];
    private double step;

    /// <summary>Refines the grid until it resolves ln|a| to an error of <paramref name="goal"/> in q, or stops gaining.</summary>
    public Factorization(Scratch scratch, Radiation radiation, Transmission transmission, double goal, Workers workers)
    {
        int stride = Math.Max(1, (int)(radiation.Period / (1.5 * radiation.Duration)));
        int refinement = radiation.Period < 1.5 * radiation.Duration ? 2 : 1;
        for (int attempt = 0; ; attempt++)
        {
            workers.ThrowIfCanceled();
            step = radiation.Step * stride / refinement;
            int count = Fft.FastLength((int)(2.1 * radiation.HalfBand / step));
            double previous = Error, toField = 2 * count / Period * Math.Min(1, radiation.Peak);
            using (var trial = Scratch.Open())
            {
                Sample(trial, radiation, transmission, stride, refinement, count);
                Error = toField * OuterFunction.Tail(logModulus, []);
                zeros = Error <= goal ? [] : FindZeros(transmission);
                if (zeros.Length > 0)
                {
                    FillLogModulus(transmission);
                    double deflated = toField * OuterFunction.Tail(logModulus, ZerosOn(count));
                    (zeros, Error) = deflated < Error ? (zeros, deflated) : ([], Error);
                }
            }

            if (Error <= goal || (attempt > 1 && Error > 0.6 * previous) || attempt >= (count < 1 << 15 ? 6 : 4) || count > MaxLength / 2)
            {
                if (!TryThin(scratch, radiation, transmission, (stride, refinement, count), goal / toField))
                {
                    Sample(scratch, radiation, transmission, stride, refinement, count);
                }

                return;
            }

            (stride, refinement) = stride > 1 ? (stride / 2, 1) : (1, 2 * refinement);
        }
    }

    /// <summary>b at the offsets (j - length / 2) π / <see cref="Period"/>.</summary>
    public ComplexBuffer B { get; private set; }

    /// <summary>The period in time.</summary>
    public double Period => Math.PI / step;

    /// <summary>The error in q from the factorization.</summary>
    public double Error { get; }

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

    private double* Offsets(Scratch scratch) => Elementwise.Ramp(scratch, -B.Length / 2 * step, step, B.Length);

    private void Sample(Scratch scratch, Radiation radiation, Transmission transmission, int stride, int refinement, int count)
    {
        B = scratch.Buffer(count);
        radiation.SampleEvenly(stride, refinement, B);
        logModulus = scratch.Zeros(count);
        FillLogModulus(transmission);
    }

    private void FillLogModulus(Transmission transmission)
    {
        using var scratch = Scratch.Open();
        transmission.LogModulus(Offsets(scratch), B, logModulus);
    }

    private Complex[] FindZeros(Transmission transmission)
    {
        using var scratch = Scratch.Open();
        return transmission.FindZeros(Offsets(scratch), B);
    }

    private bool TryThin(Scratch scratch, Radiation radiation, Transmission transmission,
        (int Stride, int Refinement, int Count) fine, double edgeAllowance)
    {
        int factor = 1;
        while (Period / (2 * factor) >= 1.02 * radiation.Duration && fine.Count / (2 * factor) >= LeastThinned)
        {
            factor *= 2;
        }

        if (factor == 1)
        {
            return false;
        }

        ComplexBuffer b = scratch.Buffer(fine.Count / factor), smoothLog = scratch.Buffer(b.Length), rough = scratch.Buffer(b.Length);
        using var temporary = Scratch.Open();

        // The fine grid is the peak of a long frame's memory, so b, ln|a| and the detail take turns in one buffer.
        B = logModulus = temporary.Buffer(fine.Count);
        radiation.SampleEvenly(fine.Stride, fine.Refinement, B);
        Elementwise.Gather(B, factor, b);
        FillLogModulus(transmission);
        OuterFunction.Split(logModulus, ZerosOn(fine.Count), smoothLog);

        // A zero close to the band's end can keep the detail from dying out inside it.
        if (Math.Max((logModulus[0] - 1).Magnitude, Math.Abs(smoothLog.Re[0])) > edgeAllowance)
        {
            return false;
        }

        Elementwise.Gather(logModulus, factor, rough);
        (B, logModulus, detail, zeros, step) = (b, smoothLog, rough, [], step * factor);
        return true;
    }

    private Complex[] ZerosOn(int count)
    {
        var positions = new Complex[zeros.Length];
        for (int k = 0; k < zeros.Length; k++)
        {
            positions[k] = zeros[k] / step + count / 2;
        }

        return positions;
    }
}
