using System.Collections.Immutable;
using Nft.Vectors;

namespace Nft.Modem.Schemes;

/// <summary>How symbols ride on the discrete spectrum.</summary>
/// <param name="Eigenvalues">One for each symbol of a polarization.</param>
/// <param name="LogAmplitudes">The logarithm of the modulus that multiplies each symbol, before precompensation.</param>
/// <param name="Keying">What a symbol sets.</param>
/// <param name="Constellation">The symbols' constellation; on-off keying has its own.</param>
/// <param name="Correct">Whether the receiver corrects each symbol for its eigenvalue's deviation.</param>
internal sealed record SolitonFormat(
    ImmutableArray<Complex> Eigenvalues, ImmutableArray<double> LogAmplitudes, SolitonKeying Keying, Constellation Constellation, bool Correct)
{
    /// <summary>With two, a soliton's symbols are the components of its amplitude. On-off keying leaves it out if both are 0.</summary>
    public int Polarizations { get; init; } = 1;
}

/// <summary>Symbols to eigenvalues and their amplitudes, and back.</summary>
internal sealed class SolitonCodec(SolitonFormat format, SchemeContext context)
{
    /// <summary>An eigenvalue received can stand for one sent if it is within this share of that one's height.</summary>
    private const double Reach = 0.8;

    private static readonly Constellation OnOff = new([0, 1]);

    private readonly ImmutableArray<Complex> nominal = format.Eigenvalues;

    /// <summary>The distance from each eigenvalue to the next one or to the real axis, whichever is nearer.</summary>
    private readonly double[] clearance = [.. format.Eigenvalues.Select(own =>
        format.Eigenvalues.Where(other => other != own).Select(other => (other - own).Magnitude).Append(own.Imaginary).Min())];

    public int Count => nominal.Length;

    public int Polarizations => format.Polarizations;

    public int Symbols => Count * Polarizations;

    public bool IsOnOff => format.Keying == SolitonKeying.OnOff;

    public Constellation Constellation => IsOnOff ? OnOff : format.Constellation;

    /// <summary>What a unit of delay adds to the logarithm of each soliton's symbols: norming constants and residues gain exp(-2iλτ).</summary>
    public IEnumerable<Complex> DelayResponse => nominal.Select(eigenvalue => new Complex(0, -2) * eigenvalue);

    /// <summary>The eigenvalues that every frame has; null if some may be absent.</summary>
    public IReadOnlyList<Complex>? Guesses => IsOnOff ? null : nominal;

    /// <summary>Holds every eigenvalue that could stand for one sent.</summary>
    public SearchBox Box => new(
        nominal.Min(own => own.Real - Reach * own.Imaginary),
        nominal.Max(own => own.Real + Reach * own.Imaginary),
        nominal.Min(own => (1 - Reach) * own.Imaginary),
        nominal.Max(own => (1 + Reach) * own.Imaginary));

    /// <summary>Whether each eigenvalue sent has one so near that it can be no other's.</summary>
    public bool AreAllNear(ImmutableArray<Complex> found) =>
        Enumerable.Range(0, Count).All(k => found.Any(eigenvalue => (eigenvalue - nominal[k]).Magnitude < clearance[k] / 2));

    public DiscreteSpectrum Encode(ReadOnlySpan<Complex> symbols)
    {
        List<Complex> eigenvalues = [], first = [], second = [];
        for (int k = 0; k < Count; k++)
        {
            Complex x = symbols[k * Polarizations], y = Polarizations == 2 ? symbols[2 * k + 1] : 0;
            if (x != 0 || y != 0)
            {
                (x, y) = IsOnOff ? (x == 0 ? 0 : 1, y == 0 ? 0 : 1) : (x, y);
                Complex scale = Complex.Exp(LogScale(k, 0)) / Math.Sqrt(IsOnOff ? x.Norm() + y.Norm() : Polarizations);
                eigenvalues.Add(nominal[k]);
                first.Add(x * scale);
                second.Add(y * scale);
            }
        }

        bool onResidues = format.Keying == SolitonKeying.Residues;
        var spectrum = new DiscreteSpectrum([.. eigenvalues], onResidues ? [] : [.. first], onResidues ? [.. first] : []);
        return Polarizations == 1 ? spectrum : spectrum.WithSecondComponent(onResidues ? [] : [.. second], onResidues ? [.. second] : []);
    }

    /// <summary>Returns false if a soliton that carries a symbol was not found.</summary>
    public bool Decode(DiscreteSpectrum received, Span<Complex> symbols)
    {
        int[] matches = Match(received.Eigenvalues);
        for (int index = 0; index < Symbols; index++)
        {
            var (k, polarization) = int.DivRem(index, Polarizations);
            symbols[index] = matches[k] < 0 ? 0 : Estimate(k, polarization, received, matches[k]);
        }

        return IsOnOff || !matches.Contains(-1);
    }

    /// <summary>The logarithm of what multiplies symbol k at a distance along the link.</summary>
    private Complex LogScale(int k, double distance) =>
        format.LogAmplitudes[k] + new Complex(0, 4 * (distance - context.Precompensation * context.Distance)) * nominal[k] * nominal[k];

    private Complex Estimate(int k, int polarization, DiscreteSpectrum received, int match)
    {
        Complex eigenvalue = nominal[k], deviation = received.Eigenvalues[match] - eigenvalue;
        Complex x = received.NormingConstants[match], y = Polarizations == 2 ? received.NormingConstants2[match] : 0;
        if (IsOnOff)
        {
            // An eigenvalue counts as there if it is within half its clearance, and a component if it is half the larger one.
            double share = Polarizations == 1 ? 1 : (polarization == 0 ? x : y).Magnitude / Math.Max(x.Magnitude, y.Magnitude);
            return OnOff.Points[1] * share * Math.Max(0, 1 - deviation.Magnitude / clearance[k]);
        }

        Complex amplitude = format.Keying == SolitonKeying.Residues
            ? (polarization == 0 ? received.Residues : received.Residues2)[match]
            : polarization == 0 ? x : y;
        Complex exponent = LogScale(k, context.Distance);
        if (format.Correct)
        {
            // On average the eigenvalue strayed halfway along. That changes exp(4iλ²Z) from there on, and exp(-2iλt) at the soliton's place there.
            Complex halfway = new Complex(0, 2 * context.Distance) * eigenvalue;
            double place = (Math.Log(double.Hypot(x.Magnitude, y.Magnitude)) - (halfway * eigenvalue).Real) / (2 * eigenvalue.Imaginary);
            exponent += 2 * deviation * (halfway - new Complex(0, place));
        }

        return amplitude * Math.Sqrt(Polarizations) * Complex.Exp(-exponent);
    }

    /// <summary>For each eigenvalue sent, the index of the one received, or -1. The closest pairs are joined first.</summary>
    private int[] Match(ImmutableArray<Complex> found)
    {
        int[] matches = [.. Enumerable.Repeat(-1, Count)];
        var pairs =
            from k in Enumerable.Range(0, Count)
            from index in Enumerable.Range(0, found.Length)
            let distance = (found[index] - nominal[k]).Magnitude
            where distance < Reach * nominal[k].Imaginary
            orderby distance
            select (k, index);
        foreach (var (k, index) in pairs)
        {
            matches[k] = matches[k] < 0 && !matches.Contains(index) ? index : matches[k];
        }

        return matches;
    }
}
