namespace Nft.Pipeline.Recordings;

/// <summary>Named numbers stored beside the samples, under the names that instruments and people give to the rate, step and start.</summary>
internal sealed class Settings
{
    private readonly double?[] values = new double?[(int)Key.Unknown];

    private enum Key
    {
        Rate,
        SignalStep,
        Step,
        Origin,
        Start,
        TriggerIndex,
        Length,
        Gain,
        Offset,
        IqCenter,
        Unknown,
    }

    /// <summary>The number of samples that the file says it has.</summary>
    public double? Length => this[Key.Length];

    /// <summary>Volts per code.</summary>
    public double? Gain => this[Key.Gain];

    /// <summary>The volts of code 0.</summary>
    public double? Offset => this[Key.Offset];

    /// <summary>Whether the instrument was demodulating, so that one column may hold I and Q in turn.</summary>
    public bool MentionsIq => this[Key.IqCenter] is not null;

    private double? this[Key key] => values[(int)key];

    public static bool Knows(string name) => KeyOf(name) != Key.Unknown;

    /// <summary>Takes note of a number if its name and unit are known. The first of a kind counts.</summary>
    public void Add(string name, double value, string unit = "")
    {
        if (KeyOf(name) is not Key.Unknown and var key)
        {
            values[(int)key] ??= unit.Length == 0 ? value : key switch
            {
                Key.Rate => value * Units.Hertz(unit),
                Key.SignalStep or Key.Step or Key.Origin or Key.Start => value / Units.PerSecond(unit),
                _ => null,
            };
        }
    }

    /// <summary>The axis of that many samples, or null if neither rate nor step is known. The rate wins, as Tektronix's I/Q files need.</summary>
    public TimeAxis? Axis(long count)
    {
        double? step = this[Key.SignalStep] ?? this[Key.Step];
        double first = this[Key.Origin] ?? this[Key.Start] ?? -this[Key.TriggerIndex] * step ?? 0;
        return this[Key.Rate] is { } rate && this[Key.SignalStep] is null ? TimeAxis.FromRate(first, rate, count)
            : step is { } seconds ? TimeAxis.FromStep(first, seconds, count)
            : null;
    }

    private static Key KeyOf(string name) => name.ToLowerInvariant().Replace(" ", "").Replace("_", "").Replace("-", "") switch
    {
        "samplerate" or "samplingrate" or "samprate" or "samplingfrequency" or "samplefrequency" or "fs" or "srate" or "fsample" => Key.Rate,
        "signalresolution" => Key.SignalStep,
        "xinc" or "xincrement" or "xdelta" or "increment" or "sampleinterval" or "samplinginterval" or "sampleperiod" or "samplingperiod" => Key.Step,
        "dt" or "deltat" or "tinc" or "tinterval" or "timestep" => Key.Step,
        "xorg" or "xorigin" or "xstart" or "tstart" or "starttime" => Key.Origin,
        "t0" or "start" => Key.Start,
        "zeroindex" => Key.TriggerIndex,
        "points" or "recordlength" or "segmentsize" or "numpoints" => Key.Length,
        "yinc" => Key.Gain,
        "yorg" => Key.Offset,
        "iqcenterfrequency" => Key.IqCenter,
        _ => Key.Unknown,
    };
}
