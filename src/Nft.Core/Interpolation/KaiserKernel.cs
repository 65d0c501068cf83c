namespace Nft.Interpolation;

/// <summary>The Kaiser–Bessel gridding kernel for twofold oversampling, as one polynomial per tap in the position within a cell.</summary>
internal sealed class KaiserKernel
{
    private static KaiserKernel? narrow, wide;

    private KaiserKernel(int taps, int terms)
    {
        (Taps, Terms, Shape) = (taps, terms, 0.7425 * Math.PI * taps);
        Coefficients = new double[terms * taps];
        Fit();
    }

    public int Taps { get; }

    /// <summary>An even number.</summary>
    public int Terms { get; }

    /// <summary>The β of I0(β √(1 - x²)) exp(-β).</summary>
    public double Shape { get; }

    /// <summary>Rows of one coefficient per tap, highest power first, for an argument from -1 to 1 across the cell.</summary>
    public double[] Coefficients { get; }

    /// <summary>Eight taps reach 2e-7 of the signal's size, and sixteen reach rounding.</summary>
    public static KaiserKernel For(double relativeError) => relativeError > 2e-7 ? narrow ??= new(8, 10) : wide ??= new(16, 14);

    /// <summary>I0(β √(1 - x²)) exp(-β).</summary>
    public static double Window(double shape, double x)
    {
        double quarterSquare = shape * shape * (1 - x) * (1 + x) / 4, term = 1, sum = 1;
        for (int k = 1; term > 1e-17 * sum; k++)
        {
            term *= quarterSquare / (k * k);
            sum += term;
        }

        return sum * Math.Exp(-shape);
    }

    private void Fit()
    {
        var nodes = new double[Terms];
        var values = new double[Terms];
        for (int i = 0; i < Terms; i++)
        {
            nodes[i] = double.CosPi((i + 0.5) / Terms);
        }

        for (int tap = 0; tap < Taps; tap++)
        {
            for (int i = 0; i < Terms; i++)
            {
                values[i] = Window(Shape, (nodes[i] + Taps - 1 - 2 * tap) / Taps);
            }

            // Divided differences, then their expansion in powers (Björck and Pereyra).
            for (int order = 1; order < Terms; order++)
            {
                for (int i = Terms - 1; i >= order; i--)
                {
                    values[i] = (values[i] - values[i - 1]) / (nodes[i] - nodes[i - order]);
                }
            }

            for (int order = Terms - 2; order >= 0; order--)
            {
                for (int i = order; i < Terms - 1; i++)
                {
                    values[i] -= nodes[order] * values[i + 1];
                }
            }

            for (int power = 0; power < Terms; power++)
            {
                Coefficients[(Terms - 1 - power) * Taps + tap] = values[power];
            }
        }
    }
}
