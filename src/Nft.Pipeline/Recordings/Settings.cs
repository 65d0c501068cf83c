namespace Nft.Pipeline.Recordings;

/// <summary>Named numbers stored beside the samples, under the names that instruments and people give to the rate, step and start.</summary>
internal sealed class Settings
{
    private double? rate, step, start, triggerIndex;

    /// <summary>The number of rows that the file says it has.</summary>
    public double? Length { get; private set; }

    /// <summary>Volts per code.</summary>
    public double? Gain { get; private set; }

    /// <summary>The volts of code 0.</summary>
    public double? Offset { get; private set; }

    /// <summary>Whether the instrument was demodulating, so that one column may hold I and Q in turn.</summary>
    public bool MentionsIq { get; private set; }

    /// <summary>Takes note of a number if its name is known. The first of a kind counts.</summary>
    public void Add(string name, double value, string unit = "")
    {
        double? seconds = value / (unit.Length == 0 ? 1 : Units.PerSecond(unit));
        switch (name.ToLowerInvariant().Replace(" ", "").Replace("_", "").Replace("-", ""))
        {
            case "samplerate" or "samplingrate" or "samprate" or "samplingfrequency" or "samplefrequency" or "fs" or "srate":
                rate ??= value * Units.Hertz(unit);
                break;
            case "signalresolution":
                step = seconds;
                break;
            case "xinc" or "xincrement" or "xdelta" or "increment" or "sampleinterval" or "samplinginterval" or "sampleperiod" or "samplingperiod"
                or "dt" or "deltat" or "tinc" or "tinterval" or "timestep":
                step ??= seconds;
                break;
            case "xorg" or "xorigin" or "xstart" or "tstart" or "starttime":
                start = seconds;
                break;
            case "t0" or "start":
                start ??= seconds;
                break;
            case "zeroindex":
                triggerIndex ??= value;
                break;
            case "points" or "recordlength" or "segmentsize" or "numpoints":
                Length ??= unit.Length == 0 ? value : null;
                break;
            case "yinc":
                Gain ??= value;
                break;
            case "yorg":
                Offset ??= value;
                break;
            case "iqcenterfrequency":
                MentionsIq = true;
                break;
        }
    }

    /// <summary>The axis of that many samples, or null if neither rate nor step is known. The rate wins, as Tektronix's I/Q files need.</summary>
    public TimeAxis? Axis(long count)
    {
        double first = start ?? -triggerIndex * step ?? 0;
        return rate is { } hertz ? TimeAxis.FromRate(first, hertz, count) : step is { } seconds ? TimeAxis.FromStep(first, seconds, count) : null;
    }
}
