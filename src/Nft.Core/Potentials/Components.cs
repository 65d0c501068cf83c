using Nft.Vectors;

namespace Nft.Potentials;

/// <summary>Sizes of a field that is held as one buffer for each polarization. They do not change when the polarizations are rotated.</summary>
internal static unsafe class Components
{
    /// <summary>The length of the vector at each index, in padded memory from <paramref name="scratch"/>.</summary>
    public static Span<double> Lengths(Scratch scratch, ReadOnlySpan<ComplexBuffer> field)
    {
        Span<double> first = Elementwise.Moduli(scratch, field[0]);
        if (field.Length == 1)
        {
            return first;
        }

        fixed (double* x = first, y = Elementwise.Moduli(scratch, field[1]))
        {
            return Elementwise.Moduli(scratch, new ComplexBuffer(x, y, first.Length));
        }
    }

    /// <summary>The length of the vector at one index.</summary>
    public static double Length(ReadOnlySpan<ComplexBuffer> field, int index) =>
        field.Length == 1 ? field[0][index].Magnitude : double.Hypot(field[0][index].Magnitude, field[1][index].Magnitude);

    /// <summary>The sum of all squared moduli.</summary>
    public static double Energy(ReadOnlySpan<ComplexBuffer> field)
    {
        double sum = 0;
        foreach (ComplexBuffer component in field)
        {
            sum += Elementwise.Measure(component).Energy;
        }

        return sum;
    }
}
