namespace Nft.Pipeline.Recordings;

/// <summary>Named numbers stored beside the samples, under the names that instruments and people give to the rate, step and start.</summary>
internal sealed class Settings
{
    private readonly double?[] values = new double?[(int)Key.Unknown];
    private readonly string?[] names = new string?[(int)Key.Unknown];
    private bool inSeconds;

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
        Segments,
        ValuesPerSample,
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

    /// <summary>The number of acquisitions that follow each other, each of <see cref="Length"/> samples.</summary>
    public double? Segments => this[Key.Segments];

    public bool HasMinMaxPairs => this[Key.ValuesPerSample] > 1;

    public bool HasStep => StepKey is not null;

    /// <summary>The rate wins over a plain step, as Tektronix's I/Q files need.</summary>
    private Key? StepKey => Stated(Key.SignalStep) ?? Stated(Key.Rate) ?? Stated(Key.Step);

    private Key? StartKey => Stated(Key.Origin) ?? Stated(Key.Start) ?? (this[Key.Step] is null ? null : Stated(Key.TriggerIndex));

    private double? this[Key key] => values[(int)key];

    public static bool Knows(string name) => KeyOf(name) != Key.Unknown;

    /// <summary>Whether a name is that of a rate or a step.</summary>
    public static bool IsStep(string name) => KeyOf(name) is Key.Rate or Key.Step;

    /// <summary>Takes note of a number if its name and unit are known. The first of a kind counts.</summary>
    public void Add(string name, double value, string unit = "", string? fullName = null)
    {
        if (KeyOf(name) is not Key.Unknown and var key && this[key] is null)
        {
            names[(int)key] = fullName ?? name;
            values[(int)key] = unit.Length == 0 ? value : key switch
            {
                Key.Rate => value * UnitNames.Hertz(unit),
                Key.SignalStep or Key.Step or Key.Origin or Key.Start => value / UnitNames.PerSecond(unit),
                _ => null,
            };

            // Only oscilloscopes use these names, and they count in seconds.
            bool isInstruments = Plain(name) is "xinc" or "sampleinterval" or "increment" or "signalresolution";
            inSeconds |= key is Key.Rate or Key.SignalStep or Key.Step && this[key] is not null && (unit.Length > 0 || isInstruments);
        }
    }

    /// <summary>Takes from the settings of an enclosing scope what these leave open. A scale goes only with the step.</summary>
    public void Inherit(Settings outer)
    {
        bool hadStep = HasStep, hadStart = StartKey is not null;
        inSeconds |= !hadStep && outer.inSeconds;
        for (var key = Key.Rate; key < Key.Unknown; key++)
        {
            bool isOpen = key is Key.Origin or Key.Start ? !hadStart : !hadStep;
            if (isOpen && this[key] is null)
            {
                (values[(int)key], names[(int)key]) = (outer[key], outer.names[(int)key]);
            }
        }
    }

    /// <summary>The axis of that many samples, or null if neither rate nor step is known.</summary>
    public TimeAxis? Axis(long count)
    {
        if (StepKey is not { } step)
        {
            return null;
        }

        double first = StartKey is not { } start ? 0 : start == Key.TriggerIndex ? -this[start]!.Value * this[Key.Step]!.Value : this[start]!.Value;
        TimeAxis axis = step == Key.Rate ? TimeAxis.FromRate(first, this[step]!.Value, count) : TimeAxis.FromStep(first, this[step]!.Value, count);
        return axis with { StatedBy = $"'{names[(int)step]}'" + (StartKey is { } key ? $" and '{names[(int)key]}'" : ""), InSeconds = inSeconds };
    }

    private Key? Stated(Key key) => this[key] is null ? null : key;

    private static string Plain(string name) => name.ToLowerInvariant().Replace(" ", "").Replace("_", "").Replace("-", "");

    private static Key KeyOf(string name) => Plain(name) switch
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
        "segments" or "numberofacquisitions" => Key.Segments,
        "interleavedtracecount" => Key.ValuesPerSample,
        _ => Key.Unknown,
    };
}
