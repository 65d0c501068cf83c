using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Nft;

/// <summary>Norming constants or residues. They grow exponentially with a soliton's position, so their logarithms are kept too.</summary>
/// <param name="Values">The numbers, clipped where they leave double precision.</param>
/// <param name="Logs">Their logarithms, with <see cref="LogOfZero"/> for 0.</param>
/// <param name="IsClipped">Whether any value is clipped.</param>
internal readonly record struct Amplitudes(ImmutableArray<Complex> Values, ImmutableArray<Complex> Logs, bool IsClipped)
{
    /// <summary>Stands for -∞, which files cannot hold.</summary>
    public const double LogOfZero = double.MinValue;

    // ln of the largest modulus whose reciprocal is still a normal number, and ln 1e300.
    private const double LargestLog = 708, ClippedLog = 690.77;

    public static Amplitudes None { get; } = new([], [], IsClipped: false);

    public static Amplitudes FromValues(ReadOnlySpan<Complex> values)
    {
        var logs = new Complex[values.Length];
        for (int k = 0; k < logs.Length; k++)
        {
            logs[k] = values[k] == 0 ? LogOfZero : Complex.Log(values[k]);
        }

        return new([.. values], ImmutableCollectionsMarshal.AsImmutableArray(logs), IsClipped: false);
    }

    public static Amplitudes FromLogs(ReadOnlySpan<Complex> logs)
    {
        var values = new Complex[logs.Length];
        bool isClipped = false;
        for (int k = 0; k < values.Length; k++)
        {
            double log = logs[k].Real;
            bool fits = Fits(log);
            values[k] = Complex.FromPolarCoordinates(Math.Exp(fits ? log : Math.CopySign(ClippedLog, log)), logs[k].Imaginary);
            isClipped |= !fits;
        }

        return new(ImmutableCollectionsMarshal.AsImmutableArray(values), [.. logs], isClipped);
    }

    /// <summary>The values, with NaN in place of those that are clipped, for a table that has the logarithms beside them.</summary>
    public static Complex[] Unclipped(ImmutableArray<Complex> values, ImmutableArray<Complex> logs) =>
        [.. values.Zip(logs, (value, log) => Fits(log.Real) ? value : Complex.NaN)];

    /// <summary>ln √(|x|² + |y|²) from the logarithms of x and y.</summary>
    public static double LogLength(Complex logX, Complex logY)
    {
        double larger = Math.Max(logX.Real, logY.Real), smaller = Math.Min(logX.Real, logY.Real);
        return larger + double.LogP1(Math.Exp(2 * (smaller - larger))) / 2;
    }

    /// <summary>Each amplitude times the exponential of a function of its index.</summary>
    public Amplitudes TimesExp(Func<int, Complex> exponent)
    {
        var logs = new Complex[Logs.Length];
        for (int k = 0; k < logs.Length; k++)
        {
            logs[k] = Logs[k].Real == LogOfZero ? LogOfZero : Logs[k] + exponent(k);
        }

        Require.Finite(logs, "logarithm of the norming constant or residue");
        return FromLogs(logs);
    }

    private static bool Fits(double logModulus) => Math.Abs(logModulus) <= LargestLog || logModulus == LogOfZero;
}
