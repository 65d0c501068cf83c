using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Scattering;

/// <summary>
/// The transfer matrix of a stretch of time at a list of real ξ, by columns. For one polarization it is [[α, -κβ*], [β, α*]], which its first
/// column fixes. For two it is 3 × 3, and only a stretch that follows no other can do with its first column.
/// </summary>
internal readonly unsafe struct Transfer
{
    private readonly double* start;

    // The doubles from an entry's real parts to its imaginary parts, and from those to the next entry.
    private readonly nint stride;

    private Transfer(double* start, nint stride, int count, int polarizations, int columns)
    {
        this.start = start;
        (this.stride, Count, Polarizations, Columns) = (stride, count, polarizations, columns);
    }

    /// <summary>The number of ξ.</summary>
    public int Count { get; }

    public int Polarizations { get; }

    public int Rows => Polarizations + 1;

    public int Columns { get; }

    public int Entries => Rows * Columns;

    public ComplexBuffer Alpha => this[0];

    /// <summary>The first column alone, in the same memory.</summary>
    public Transfer FirstColumn => new(start, stride, Count, Polarizations, 1);

    /// <summary>The same memory as room for one polarization.</summary>
    public Transfer Scalar => new(start, stride, Count, 1, 1);

    /// <summary>The entry [row + column · rows], padded to whole vectors.</summary>
    public ComplexBuffer this[int entry]
    {
        [MethodImpl(Simd.Inline)]
        get => new(start + 2 * entry * stride, start + (2 * entry + 1) * stride, Count);
    }

    /// <summary>Room for the first column: α and each component of β.</summary>
    public static Transfer Column(Scratch scratch, int count, int polarizations) => Allocate(scratch, count, polarizations, 1);

    /// <summary>Room for all that fixes the matrix.</summary>
    public static Transfer Whole(Scratch scratch, int count, int polarizations) => Allocate(scratch, count, polarizations, polarizations == 1 ? 1 : 3);

    /// <summary>Room for a part of this stretch. The first needs only the columns that this has.</summary>
    public Transfer Part(Scratch scratch, int count, bool isFirst = true) =>
        isFirst ? Allocate(scratch, count, Polarizations, Columns) : Whole(scratch, count, Polarizations);

    public ComplexBuffer Beta(int polarization) => this[1 + polarization];

    public void SetIdentity()
    {
        new Span<double>(start, (int)(2 * Entries * stride)).Clear();
        for (int column = 0; column < Columns; column++)
        {
            this[column * (Rows + 1)].Reals.Fill(1);
        }
    }

    /// <summary>The largest difference from another matrix in any entry.</summary>
    public double DistanceTo(Transfer other)
    {
        double largest = 0;
        for (int entry = 0; entry < Entries; entry++)
        {
            largest = Math.Max(largest, Elementwise.Distance(this[entry], other[entry]));
        }

        return largest;
    }

    /// <summary>Turns a scattering matrix that refers to some time into one that refers to t = 0.</summary>
    public void Delay(double* xi, double time)
    {
        for (int row = 1; row < Rows; row++)
        {
            Elementwise.Rotate(this[row], xi, -2 * time);
        }

        for (int column = 1; column < Columns; column++)
        {
            Elementwise.Rotate(this[column * Rows], xi, 2 * time);
        }
    }

    /// <summary>Extends this stretch by the whole matrix of the one that follows it.</summary>
    public void Append(Transfer later, int kappa) => Simd.Run(new Product(this, later, kappa));

    /// <summary>The same, from inside a kernel.</summary>
    [MethodImpl(Simd.Inline)]
    public void Append<T>(in Transfer later, int kappa)
        where T : unmanaged, ISimd<T>
    {
        if (Polarizations == 1)
        {
            AppendScalar<T>(later, kappa);
        }
        else
        {
            AppendDual<T>(later);
        }
    }

    /// <summary>Multiplies out stretches in a row, each of which <paramref name="fill"/> writes given its index. a and b multiply as α and β do.</summary>
    public void SetProduct(int stretches, int kappa, Action<int, Transfer> fill)
    {
        fill(0, this);
        for (int index = 1; index < stretches; index++)
        {
            using var scratch = Scratch.Open();
            Transfer later = Part(scratch, Count, isFirst: false);
            fill(index, later);
            Append(later, kappa);
        }
    }

    /// <summary>
    /// Fills the third column of two polarizations as determinant · diag(κ, 1, 1) (first × second)*. Where a defocusing |α| is large that
    /// cancels, so it is for short stretches.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void CompleteThirdColumn<T>(ComplexBuffer determinant, int kappa)
        where T : unmanaged, ISimd<T>
    {
        T sign = T.All(kappa);
        nint step = stride, count = Count;
        for (nint i = 0; i < count; i += T.Count)
        {
            double* first = start + i, third = first + 12 * step;
            Triple<T> cross = Triple<T>.Load(first, step).Cross(Triple<T>.Load(first + 6 * step, step));
            Wide<T> phase = determinant.Load<T>(i);
            new Triple<T>(phase.TimesConjugate(cross.U) * sign, phase.TimesConjugate(cross.X), phase.TimesConjugate(cross.Y)).Store(third, step);
        }
    }

    private static Transfer Allocate(Scratch scratch, int count, int polarizations, int columns)
    {
        int stride = Simd.Pad(count) + Simd.MaxLanes, halves = 2 * (polarizations + 1) * columns;
        double* start = scratch.Doubles(checked(halves * stride));
        for (nint half = 0; half < halves; half++)
        {
            new Span<double>(start + half * stride + count, stride - count).Clear();
        }

        return new(start, stride, count, polarizations, columns);
    }

    [MethodImpl(Simd.Hot)]
    private void AppendScalar<T>(in Transfer later, int kappa)
        where T : unmanaged, ISimd<T>
    {
        ComplexBuffer alphas = this[0], betas = this[1], laterAlphas = later[0], laterBetas = later[1];
        T sign = T.All(kappa);
        for (nint i = 0; i < alphas.Length; i += T.Count)
        {
            Wide<T> alpha = alphas.Load<T>(i), beta = betas.Load<T>(i), laterAlpha = laterAlphas.Load<T>(i), laterBeta = laterBetas.Load<T>(i);
            alphas.Store(i, (laterAlpha * alpha).MinusConjugate(beta * sign, laterBeta));
            betas.Store(i, (laterBeta * alpha).PlusConjugate(beta, laterAlpha));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AppendDual<T>(in Transfer later)
        where T : unmanaged, ISimd<T>
    {
        nint step = stride, count = Count;
        for (int column = 0; column < Columns; column++)
        {
            double* own = start + 6 * column * step, first = later.start, second = first + 6 * step, third = second + 6 * step;
            for (nint i = 0; i < count; i += T.Count)
            {
                Triple<T> sum = Triple<T>.Load(first + i, step) * Triple<T>.LoadOne(own + i, step);
                sum = sum.Plus(Triple<T>.Load(second + i, step), Triple<T>.LoadOne(own + i + 2 * step, step));
                sum.Plus(Triple<T>.Load(third + i, step), Triple<T>.LoadOne(own + i + 4 * step, step)).Store(own + i, step);
            }
        }
    }

    private readonly struct Product(Transfer total, Transfer later, int kappa) : IKernel
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T> => total.Append<T>(later, kappa);
    }
}
