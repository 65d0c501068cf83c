using System.Runtime.CompilerServices;

namespace Nft.Vectors;

/// <summary><see cref="Elementwise"/> arithmetic on every row. A modulus is the joint one of all rows at an index.</summary>
internal static unsafe class Rowwise
{
    /// <inheritdoc cref="Elementwise.Modulate"/>
    public static void Modulate(ComplexRows x, Complex factor, double linear, double quadratic, ComplexRows target)
    {
        for (int row = 0; row < x.Count; row++)
        {
            Elementwise.Modulate(x[row], factor, linear, quadratic, target[row]);
        }
    }

    /// <inheritdoc cref="Elementwise.Rotate"/>
    public static void Rotate(ComplexRows x, double* points, double rate)
    {
        foreach (ComplexBuffer row in x)
        {
            Elementwise.Rotate(row, points, rate);
        }
    }

    /// <inheritdoc cref="Elementwise.Gather"/>
    public static void Gather(ComplexRows x, int stride, ComplexRows target)
    {
        for (int row = 0; row < x.Count; row++)
        {
            Elementwise.Gather(x[row], stride, target[row]);
        }
    }

    /// <summary>Multiplies each row by the same numbers.</summary>
    public static void Multiply(ComplexRows x, ComplexBuffer factors)
    {
        foreach (ComplexBuffer row in x)
        {
            Elementwise.Multiply(row, factors, row);
        }
    }

    public static void Conjugate(ComplexRows x)
    {
        foreach (ComplexBuffer row in x)
        {
            Elementwise.Conjugate(row);
        }
    }

    /// <summary>Reverses and conjugates each row.</summary>
    public static void Mirror(ComplexRows x)
    {
        foreach (ComplexBuffer row in x)
        {
            row.Reverse();
            Elementwise.Conjugate(row);
        }
    }

    /// <summary>The sum of all squared moduli.</summary>
    public static double Energy(ComplexRows x)
    {
        double sum = 0;
        foreach (ComplexBuffer row in x)
        {
            sum += Elementwise.Measure(row).Energy;
        }

        return sum;
    }

    /// <inheritdoc cref="Elementwise.Scale"/>
    public static void Scale(ComplexRows x, double factor) => Combine(x, factor, x, 0, x);

    /// <inheritdoc cref="Elementwise.Combine"/>
    public static void Combine(ComplexRows x, double xWeight, ComplexRows y, double yWeight, ComplexRows target)
    {
        for (int row = 0; row < x.Count; row++)
        {
            Elementwise.Combine(x[row], xWeight, y[row], yWeight, target[row]);
        }
    }

    /// <inheritdoc cref="Elementwise.Moduli"/>
    public static Span<double> Moduli(Scratch scratch, ComplexRows x)
    {
        double* moduli = scratch.Doubles(x.Length);
        Simd.Run(new JointModulus(x, moduli));
        return new(moduli, x.Length);
    }

    /// <inheritdoc cref="Elementwise.Measure"/>
    public static (double Peak, double Energy) Measure(ComplexRows x)
    {
        if (x.Count <= 1)
        {
            return x.Count == 0 ? default : Elementwise.Measure(x[0]);
        }

        using var scratch = Scratch.Open();
        ComplexBuffer moduli = scratch.Zeros(x.Length);
        Simd.Run(new JointModulus(x, moduli.Re));
        return Elementwise.Measure(moduli);
    }

    /// <inheritdoc cref="Elementwise.Distance"/>
    public static double Distance(ComplexRows x, ComplexRows y)
    {
        using var scratch = Scratch.Open();
        ComplexRows difference = scratch.Rows(x.Count, x.Length);
        Combine(x, 1, y, -1, difference);
        return Measure(difference).Peak;
    }

    private readonly struct JointModulus(ComplexRows x, double* moduli) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            ComplexRows rows = x;
            for (int i = 0; i < rows.Length; i += T.Count)
            {
                T.Store(moduli + i, T.Sqrt(rows.Norm<T>(i)));
            }
        }
    }
}
