using System.Runtime.CompilerServices;
using Nft.Interpolation;
using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>a and b over a band from a <see cref="TransferTree"/>: the fast forward transform.</summary>
internal sealed unsafe class TreeSpectrum : IBandSpectrum
{
    // Leaving the tree's top undone saves work in proportion to its nodes, and costs each part an evaluation at every ξ. These balance
    // at this many parts for a node per ξ. A part keeps enough nodes to be shared among threads.
    private const double PartsPerNodeAndPoint = 2, LeastNodesOfPart = 2500;

    private readonly Part[] parts;
    private readonly Interval band, support;
    private readonly int kappa, polarizations;

    /// <param name="scratch">Holds the spectrum for as long as it is open.</param>
    /// <param name="potential">The signal.</param>
    /// <param name="kappa">The sign of the nonlinearity.</param>
    /// <param name="wanted">The band.</param>
    /// <param name="tolerance">The error allowed, relative to <see cref="Size"/>.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="points">The number of ξ to come, if it is known.</param>
    public TreeSpectrum(Scratch scratch, Potential potential, int kappa, Interval wanted, double tolerance, Workers workers, int points = int.MaxValue)
    {
        (support, polarizations) = (potential.Support, potential.Polarizations);
        (band, this.kappa) = (wanted.Widen(1e-3 / support.Length + 1e-15 * wanted.Reach), kappa);
        double width = Ladder.Periods(tolerance / 4) * potential.ShortestPeriod(band, 0, tolerance);
        int panels = PanelRun.CountFor(support.Length, width);
        double drift = 1e-15 * band.Reach * support.Length;
        bool calibrate = drift > tolerance / 10;
        double rounding = 6e-16 * Math.Sqrt(panels) + (calibrate ? drift / 5 : drift);

        // Where a is large, the b of two polarizations rounds up to four times as much.
        rounding *= polarizations == 2 && kappa < 0 ? 5 : 1;
        double goal = Math.Max(tolerance - rounding, rounding / 4);

        // The size of a defocusing a is known only at the top.
        double nodes = band.Length / 2 * support.Length;
        parts = new Part[kappa < 0 ? 1 : (int)Math.Max(1, Math.Min(PartsPerNodeAndPoint * nodes / points, nodes / LeastNodesOfPart))];
        var tree = new TransferTree(potential, kappa, band, goal, workers);
        int count = tree.NodesFor(support.Length / parts.Length);
        Transfer room = parts.Length == 1 ? Transfer.Column(scratch, count, polarizations) : Transfer.Whole(scratch, count, polarizations);
        ComplexBuffer twiddles = Chebyshev.Twiddles(scratch, count), coefficients = scratch.Zeros(2 * count);
        int degree = Math.Min(count - 1, Chebyshev.NodesFor(nodes / parts.Length, 0.01 * goal / parts.Length));
        double seriesError = goal / (20 * parts.Length);
        Error = 0.1 * goal + rounding;
        for (int index = 0; index < parts.Length; index++)
        {
            Interval span = support.Part(index, parts.Length);
            Transfer values = index == 0 ? room.FirstColumn : room;
            Error += tree.Compute(span, width, values);
            Size = kappa > 0 ? 1 : Math.Max(1, Elementwise.Measure(values.Alpha).Peak);
            parts[index] = new Part(new FourierSeries[values.Entries], null);
            for (int entry = 0; entry < values.Entries; entry++)
            {
                parts[index].Entries[entry] = ToSeries(scratch, values[entry], twiddles, coefficients, degree, seriesError);
            }

            if (calibrate)
            {
                // The phase ξL of α is rounded the same way on every panel. The same tree on no signal measures that, to be divided out.
                new TransferTree(new EmptyPotential(potential), kappa, band, goal, workers).Compute(span, width, room.Scalar);
                parts[index] = parts[index] with { Carrier = ToSeries(scratch, values.Alpha, twiddles, coefficients, degree, seriesError) };
            }
        }
    }

    public double Size { get; }

    public double Error { get; }

    public Transfer Evaluate(Scratch scratch, double* xi, int count)
    {
        var column = Transfer.Column(scratch, count, polarizations);
        using var temporary = Scratch.Open();
        double* angles = temporary.Doubles(count);
        FillAngles(xi, angles, count, band.Center, 2 / band.Length);
        column.SetProduct(parts.Length, kappa, (index, target) =>
        {
            for (int entry = 0; entry < target.Entries; entry++)
            {
                parts[index].Entries[entry].Evaluate(angles, target[entry]);
            }
        });
        if (parts[0].Carrier is null)
        {
            Elementwise.Rotate(column.Alpha, xi, support.Length);
        }
        else
        {
            Array.ForEach(parts, part => Divide(column.Alpha, part.Carrier!, angles));
        }

        if (support.Center != 0)
        {
            column.Delay(xi, support.Center);
        }

        return column;
    }

    private static void Divide(ComplexBuffer a, FourierSeries carrier, double* angles)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer c = scratch.Buffer(a.Length);
        carrier.Evaluate(angles, c);
        for (int i = 0; i < a.Length; i++)
        {
            // 1 / c is c* (2 - |c|²) to rounding, as |c| is so close to 1.
            a[i] *= Complex.Conjugate(c[i]) * (2 - c[i].Norm());
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void FillAngles(double* xi, double* angles, int count, double center, double scale)
    {
        for (int i = 0; i < count; i++)
        {
            // The Chebyshev angle less a quarter turn, which rounds less than the angle itself where it matters most.
            angles[i] = Math.Asin(Math.Clamp((center - xi[i]) * scale, -1, 1));
        }
    }

    private static FourierSeries ToSeries(Scratch scratch, ComplexBuffer values, ComplexBuffer twiddles,
        ComplexBuffer coefficients, int degree, double error)
    {
        Chebyshev.ToCoefficients(values, twiddles, coefficients);
        TurnAndMirror(coefficients, degree);
        return new FourierSeries(scratch, coefficients, degree, new Interval(0, Math.Tau), error);
    }

    /// <summary>Makes mode k of a cosine series i^k times its coefficient, for both signs of k. That shifts it by a quarter turn.</summary>
    [MethodImpl(Simd.Hot)]
    private static void TurnAndMirror(ComplexBuffer modes, int degree)
    {
        double cosine = 1, sine = 0;
        for (int k = 1; k <= degree; k++)
        {
            (cosine, sine) = (-sine, cosine);
            double re = modes.Re[k], im = modes.Im[k];
            (modes.Re[k], modes.Im[k]) = (re * cosine - im * sine, im * cosine + re * sine);
            (modes.Re[modes.Length - k], modes.Im[modes.Length - k]) = (re * cosine + im * sine, im * cosine - re * sine);
        }
    }

    /// <summary>The entries of a stretch of time as series in the Chebyshev angle, and the α that no signal gives, where that was measured.</summary>
    private sealed record Part(FourierSeries[] Entries, FourierSeries? Carrier);
}
