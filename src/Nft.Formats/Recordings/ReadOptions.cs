namespace Nft.Pipeline.Recordings;

/// <summary>What the first channel of a waveform holds, when the second, if any, holds its phase.</summary>
public enum PolarForm
{
    /// <summary>The modulus |q|.</summary>
    Modulus,

    /// <summary>The power |q|². Negative values, which are noise, count as 0.</summary>
    Power,
}

/// <summary>
/// What a waveform file does not say about itself, and how its samples become the field. Each value that is set overrides the file.
/// <see cref="Polar"/>, <see cref="Carrier"/>, the scale or mean power, and <see cref="Bandwidth"/> apply in that order.
/// </summary>
public sealed record ReadOptions
{
    /// <summary>Complex samples per second, or per unit of normalized time.</summary>
    public double? SampleRate { get; init; }

    /// <summary>The time of the first sample, in s or normalized. It is 0 where the file gives none.</summary>
    public double? StartTime { get; init; }

    /// <summary>The array to read from a MATLAB, NumPy or HDF5 file; or several, joined by commas, in the order of <see cref="Columns"/>.</summary>
    public string? Variable { get; init; }

    /// <summary>
    /// The columns or channels to read, by name or by position from 1: one signal, or I and Q. For two polarizations they are XI, XQ, YI
    /// and YQ, or a complex X and Y. A time column may come first.
    /// </summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>A second file that holds Q, when the first holds I. It is read with the same options.</summary>
    public string? QuadraturePath { get; init; }

    /// <summary>A file that holds the second polarization, or its I. It is read with the same options.</summary>
    public string? YPath { get; init; }

    /// <summary>A file that holds Q of the second polarization, when <see cref="YPath"/> holds its I.</summary>
    public string? YQuadraturePath { get; init; }

    /// <summary>Whether the one real channel holds I and Q in turn.</summary>
    public bool Interleaved { get; init; }

    /// <summary>Reads the file as raw samples: <c>int16</c> or <c>float32</c> for I/Q pairs, or a SigMF type such as <c>ri16_be</c>.</summary>
    public string? SampleType { get; init; }

    /// <summary>The bytes to skip at the start of a raw file.</summary>
    public long HeaderBytes { get; init; }

    /// <summary>The segment, counted from 1, of a capture that holds several triggers.</summary>
    public int? Segment { get; init; }

    /// <summary>The decimal mark of a text file: a point or a comma.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The name or number of a text file's code page, such as <c>windows-1251</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>The unit of the time column: <c>s</c>, <c>ms</c>, <c>us</c>, <c>ns</c>, <c>ps</c> or <c>fs</c>.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>Takes the channels for a modulus or a power, and a phase, in place of I and Q.</summary>
    public PolarForm? Polar { get; init; }

    /// <summary>Whether the phase of <see cref="Polar"/> is in degrees. If not, it is in the unit of its heading, or in radians.</summary>
    public bool PhaseInDegrees { get; init; }

    /// <summary>
    /// The carrier f, in Hz or cycles per unit of normalized time, that is taken off. One real channel Re(q exp(2πi f t)) gives its
    /// envelope q, and I and Q are shifted by -f.
    /// </summary>
    public double? Carrier { get; init; }

    /// <summary>What multiplies the samples, to give √W or the normalized field.</summary>
    public double? Scale { get; init; }

    /// <summary>The mean power in dBm, of all polarizations together, to which the samples are scaled in place of <see cref="Scale"/>. They are then in √W.</summary>
    public double? MeanPowerDbm { get; init; }

    /// <summary>The two-sided band to keep, in Hz or cycles per unit of normalized time. The filter is flat over it, and is zero a quarter beyond.</summary>
    public double? Bandwidth { get; init; }

    /// <summary>Whether the user said which channels to take together.</summary>
    internal bool NamesChannels => Columns is not null || Variable?.Contains(',') == true || QuadraturePath is not null;

    /// <summary>Whether the caller needs two polarizations, so that a file's four real channels or two complex ones can mean nothing else.</summary>
    internal bool ExpectsTwoPolarizations { get; init; }

    /// <summary>The files that are read beside the first.</summary>
    internal string?[] OtherPaths => [QuadraturePath, YPath, YQuadraturePath];

    internal void Validate()
    {
        if (SampleRate is { } rate)
        {
            Require.Positive(rate, "sample rate");
        }

        string? problem = !double.IsFinite(StartTime ?? 0) ? "The start time must be a finite number."
            : HeaderBytes < 0 ? "The number of header bytes cannot be negative."
            : Segment < 1 ? "Segments are counted from 1."
            : DecimalMark is not (null or '.' or ',') ? "The decimal mark must be a point or a comma."
            : Columns is { Count: < 1 or > 5 } ? "Give --columns one signal, I and Q, or XI,XQ,YI,YQ, optionally after the time column, as in --columns 1,3,4."
            : YQuadraturePath is not null && YPath is null ? "--yq-file holds Q of the second polarization. Give its I with --y-file."
            : TimeUnit is not null && UnitNames.PerSecond(TimeUnit) is null ? $"'{TimeUnit}' is not a time unit. Use s, ms, us, ns, ps or fs."
            : Scale is not (null or > 0 and < double.PositiveInfinity) ? "--scale must be a finite number above 0."
            : Bandwidth is not (null or > 0 and < double.PositiveInfinity) ? "--bandwidth must be a finite number above 0."
            : MeanPowerDbm is not (null or >= -200 and <= 200) ? "--mean-power-dbm must be from -200 to 200."
            : Scale is not null && MeanPowerDbm is not null ? "--scale and --mean-power-dbm both set the power. Give one of them."
            : !double.IsFinite(Carrier ?? 0) ? "--carrier must be a finite number."
            : Polar is not (null or PolarForm.Modulus or PolarForm.Power) ? "--polar must be modulus or power."
            : PhaseInDegrees && Polar is null ? "--degrees goes with --polar modulus or --polar power."
            : null;
        if (problem is not null)
        {
            throw new InvalidInputException(problem);
        }
    }
}
