using System.Runtime.InteropServices;
using Nft.Native.Values;

namespace Nft.Native.Operations;

/// <summary>
/// Norming constants or residues, from their values, their logarithms or both. A result has both, and a caller who edits it changes the
/// values. So a logarithm counts only where its value is as it was.
/// </summary>
internal sealed class GivenAmplitudes
{
    // A value and the exponential of its logarithm differ by the rounding of a logarithm of up to 708.
    private const double Rounding = 1e-12;

    public GivenAmplitudes(Argument? givenValues, Argument? givenLogs, int count)
    {
        Components? values = givenValues?.AsComponents(count), logs = givenLogs?.AsComponents(count);
        First = Join(values?.First, logs?.First, givenValues, givenLogs);
        Second = (values ?? logs)?.Second is null ? null : Join(values?.Second, logs?.Second, givenValues, givenLogs);
        IsUntouched = values is not null && logs is not null && !IsEdited;
        HasOnlyLogs = values is null && logs is not null;
    }

    public static GivenAmplitudes None { get; } = new(null, null, 0);

    /// <summary>Whether values and logarithms are both given, and differ.</summary>
    public bool IsEdited { get; private set; }

    /// <summary>Whether both are given, and agree, as in a result.</summary>
    public bool IsUntouched { get; }

    /// <summary>Whether there are logarithms without values. They may be meant, or be left over where the values were removed.</summary>
    public bool HasOnlyLogs { get; }

    public Amplitudes First { get; }

    /// <summary>Null for one polarization.</summary>
    public Amplitudes? Second { get; }

    private Amplitudes Join(Complex[]? values, Complex[]? logs, Argument? givenValues, Argument? givenLogs)
    {
        Amplitudes fromLogs = Amplitudes.FromLogs(logs);
        if (values is null)
        {
            return fromLogs;
        }

        Amplitudes fromValues = Amplitudes.FromValues(values);
        Complex[] joined = [.. fromValues.Logs];
        bool isAligned = values.Length == fromLogs.Logs.Length;
        for (int k = 0; k < values.Length; k++)
        {
            if (isAligned && Complex.Abs(values[k] - fromLogs.Values[k]) <= Rounding * Complex.Abs(fromLogs.Values[k]))
            {
                joined[k] = fromLogs.Logs[k];
            }
            else if (fromLogs.IsClipped)
            {
                throw new InvalidInputException(
                    $"{givenValues!.Name} was changed, but it is clipped to double precision. Remove it, and change {givenLogs!.Name} in its place.");
            }
            else
            {
                IsEdited |= logs is not null;
            }
        }

        return new Amplitudes(fromValues.Values, ImmutableCollectionsMarshal.AsImmutableArray(joined), fromLogs.IsClipped);
    }
}
