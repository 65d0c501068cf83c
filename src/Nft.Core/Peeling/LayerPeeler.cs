using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Peeling;

/// <summary>
/// Schur's algorithm. With A and B the power series of a* and b in the delay of one step, the next impulse is F = B[0] / A[0], and
/// removing it maps (A, B) to (delay · (A + κF*B), B - FA). Halving with FFTs makes n layers cost O(n log² n).
/// In two polarizations B and F are vectors, and <see cref="DualLayers"/> has the step.
/// </summary>
internal static class LayerPeeler
{
    private const int DirectLayers = 128;

    /// <summary>Fills <paramref name="impulses"/> from as many terms of A and B. Terms past their ends are zero.</summary>
    public static void Peel(ComplexBuffer a, ComplexRows b, int kappa, ComplexRows impulses, Workers workers)
    {
        using var scratch = Scratch.Open();
        ComplexRows series = scratch.Rows(1 + b.Count, impulses.Length);
        int known = Math.Min(b.Length, impulses.Length);
        a.Slice(0, known).CopyTo(series[0]);
        b.Slice(0, known).CopyTo(series.Rows(1, b.Count));
        series.Slice(known).Clear();
        Peel(series, kappa, impulses, wantTransfer: false, workers);
    }

    /// <summary>
    /// Peels a power of two of layers from A and B, and returns the spectra of their transfer matrix on a grid of some size. It leaves the
    /// series as they are.
    /// </summary>
    public static ComplexRows PeelFirst(Scratch scratch, ComplexRows series, int kappa, ComplexRows impulses, int size, Workers workers)
    {
        int height = impulses.Count + 1;
        ComplexRows transfer = scratch.Rows(height * impulses.Count, size);
        series.Rows(0, height).Slice(0, impulses.Length).CopyTo(transfer);
        Peel(transfer.Slice(0, impulses.Length), kappa, impulses, wantTransfer: true, workers);
        ToSpectra(transfer, height, impulses.Length);
        return transfer;
    }

    /// <summary>Writes the series with some layers removed, from the index of their number on, into rows as long as their transfer matrix.</summary>
    public static void Remove(ComplexRows transfer, int layers, int kappa, ComplexRows series, ComplexRows remainder)
    {
        series.CopyTo(remainder);
        remainder.Slice(series.Length).Clear();
        Fft.Forward(remainder);
        Apply(transfer, layers, kappa, remainder);
    }

    /// <summary>
    /// Overwrites A and B, the first rows of <paramref name="work"/>. If wanted, its rows end as the n layers' transfer matrix, column by
    /// column and without the last, which follows from the others. A column's top entry has no constant term, and keeps that of delay n there.
    /// </summary>
    private static void Peel(ComplexRows work, int kappa, ComplexRows impulses, bool wantTransfer, Workers workers)
    {
        int count = impulses.Length, height = impulses.Count + 1, entries = height * impulses.Count;
        if (count <= DirectLayers)
        {
            PeelDirectly(work, kappa, impulses, wantTransfer);
            return;
        }

        workers.ThrowIfCanceled();
        using var scratch = Scratch.Open();

        // The first part needs its transfer matrix and the rest may not, so the first is the shorter.
        int first = Math.Max(DirectLayers, 1 << BitOperations.Log2((uint)count / 2)), size = Fft.FastLength(count), rest = count - first;
        ComplexRows early = PeelFirst(scratch, work, kappa, impulses.Slice(0, first), size, workers);
        ComplexRows later = scratch.Rows(wantTransfer ? entries : height, size);
        Remove(early, first, kappa, work.Rows(0, height), later.Rows(0, height));
        Peel(later.Slice(first, rest), kappa, impulses.Slice(first), wantTransfer, workers);
        if (wantTransfer)
        {
            // Here count = size = 2 first, so the product's highest terms wrap to index 0.
            later.Slice(first, rest).CopyTo(later);
            ToSpectra(later, height, rest);
            Apply(later, rest, kappa, early);
            early.CopyTo(work);
        }
    }

    private static void PeelDirectly(ComplexRows work, int kappa, ComplexRows impulses, bool wantTransfer)
    {
        if (impulses.Count == 1)
        {
            Simd.Run(new ScalarLayers.Direct(work[0], work[1], kappa, impulses[0], wantTransfer));
        }
        else
        {
            Simd.Run(new DualLayers.Direct(work, kappa, impulses, wantTransfer));
        }
    }

    /// <summary>Pads and transforms the transfer matrix at the start of some longer rows.</summary>
    private static void ToSpectra(ComplexRows transfer, int height, int layers)
    {
        transfer.Slice(layers).Clear();
        for (int row = 0; row < transfer.Count; row += height)
        {
            ComplexBuffer top = transfer[row];
            (top[layers], top[0]) = (top[0], 0);
        }

        Fft.Forward(transfer);
    }

    /// <summary>Multiplies the spectra of some columns by the transfer matrix of some layers, and returns them to coefficients.</summary>
    private static void Apply(ComplexRows transfer, int layers, int kappa, ComplexRows columns)
    {
        if (transfer.Count == 2)
        {
            Simd.Run(new ScalarLayers.Product(transfer[0], transfer[1], layers, kappa, columns[0], columns[1]));
        }
        else
        {
            Simd.Run(new DualLayers.Product(transfer, layers, kappa, columns));
        }

        Fft.Backward(columns);
    }
}
