namespace Nft.Pipeline.Recordings.Text;

/// <summary>Turns decimal digits into the nearest double, several times faster than <see cref="double.Parse(string)"/> does.</summary>
internal static class PowersOfTen
{
    private const int Reach = 150;

    // Each power as the sum of two doubles, good to about 1e-29.
    private static readonly double[] Table = Build();

    /// <summary>10 to a power, clamped to the range of the table.</summary>
    public static double Of(int exponent) => Table[2 * (Math.Clamp(exponent, -Reach, Reach) + Reach)];

    /// <summary>Rounds mantissa·10^exponent correctly, or declines when it is out of range or too near a tie.</summary>
    public static bool TryScale(ulong mantissa, int exponent, out double value)
    {
        if (exponent is < -Reach or > Reach)
        {
            value = 0;
            return false;
        }

        double high = mantissa, low = (long)(mantissa - (ulong)high);
        double power = Table[2 * (exponent + Reach)], product = high * power;
        double rest = Math.FusedMultiplyAdd(high, power, -product) + (high * Table[2 * (exponent + Reach) + 1] + low * power);
        double doubt = product * 1e-26;
        value = product + (rest + doubt);
        return value == product + (rest - doubt);
    }

    private static double[] Build()
    {
        var table = new double[2 * (2 * Reach + 1)];
        table[2 * Reach] = 1;
        for (int k = 1; k <= Reach; k++)
        {
            int up = 2 * (Reach + k), down = 2 * (Reach - k);
            double product = table[up - 2] * 10, rest = Math.FusedMultiplyAdd(table[up - 2], 10, -product) + table[up - 1] * 10;
            table[up] = product + rest;
            table[up + 1] = rest - (table[up] - product);

            double quotient = table[down + 2] / 10;
            rest = (Math.FusedMultiplyAdd(quotient, -10, table[down + 2]) + table[down + 3]) / 10;
            table[down] = quotient + rest;
            table[down + 1] = rest - (table[down] - quotient);
        }

        return table;
    }
}
