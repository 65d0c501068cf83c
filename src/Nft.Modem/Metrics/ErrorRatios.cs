using MathNet.Numerics;

namespace Nft.Modem.Metrics;

/// <summary>Figures that follow from error counts and energies.</summary>
internal static class ErrorRatios
{
    /// <summary>The standard deviations within which 95% of a normal distribution lies.</summary>
    public const double Z = 1.959963984540054;

    /// <summary>Wilson's 95% interval for a ratio of independent errors.</summary>
    public static (double Low, double High) Interval(double errors, double trials)
    {
        if (trials == 0)
        {
            return (0, 1);
        }

        double center = errors + Z * Z / 2, half = Z * Math.Sqrt(errors * (1 - errors / trials) + Z * Z / 4), scale = trials + Z * Z;
        return (errors == 0 ? 0 : (center - half) / scale, errors == trials ? 1 : (center + half) / scale);
    }

    /// <summary>The same for errors whose count has a variance of its own. They are worth fewer independent trials then, but never more.</summary>
    public static (double Low, double High) Interval(double errors, double trials, double variance)
    {
        double independent = errors * (1 - errors / trials);
        double inflation = independent > 0 ? Math.Max(variance / independent, 1) : 1;
        return Interval(errors / inflation, trials / inflation);
    }

    /// <summary>20 log10(√2 erfc⁻¹(2 BER)); null where that is not finite.</summary>
    public static double? QFactorDb(double ber) => ber is > 0 and < 0.5 ? 20 * Math.Log10(Math.Sqrt(2) * SpecialFunctions.ErfcInv(2 * ber)) : null;

    /// <summary>10 log10 of a ratio, with -300 for zero so that it stays a number.</summary>
    public static double Decibels(double ratio) => 10 * Math.Log10(Math.Max(ratio, 1e-30));
}
