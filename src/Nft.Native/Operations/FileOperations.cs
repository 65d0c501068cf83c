using Nft.Native.Values;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Spectra;

namespace Nft.Native.Operations;

/// <summary>Reads and writes waveforms and spectra, in the formats of the tool.</summary>
internal static class FileOperations
{
    public static Record ReadWaveform(Argument input, Fields options)
    {
        ReadOptions reading = ReaderOptions.Read(options);
        options.RefuseOthers();
        return ReaderOptions.NamingOptions(() =>
        {
            Recording recording = WaveformFile.Load(input.AsPath(), reading);
            Record record = WaveformRecord.Write(recording.ToField());
            record.Add("reading", recording.Reading);
            record.Add("notes", recording.Notes.Select(ReaderOptions.Reword).ToArray());
            return record;
        });
    }

    public static Record WriteWaveform(Argument input, Fields options)
    {
        string path = ReadPath(options);
        Recording recording = Recording.Of(WaveformRecord.Read(input));
        WaveformFile.Write(path, recording);
        return new() { { "notes", WaveformFile.WarningFor(path, recording.Time) is { } warning ? [warning] : Array.Empty<string>() } };
    }

    public static Record ReadSpectrum(Argument input, Fields options)
    {
        options.RefuseOthers();
        object spectrum = SpectrumFile.ReadEither(input.AsPath(), out PhysicalScales? scales);
        return spectrum is PeriodicSpectrum periodic ? PeriodicRecord.Write(periodic, scales) : SpectrumRecord.Write((Spectrum)spectrum, scales);
    }

    public static Record WriteSpectrum(Argument input, Fields options)
    {
        if (PeriodicRecord.Matches(input))
        {
            SpectrumFile.WritePeriodic(ReadPath(options), PeriodicRecord.Read(input, out PhysicalScales? scales), scales);
        }
        else
        {
            SpectrumFile.Write(ReadPath(options), SpectrumRecord.Read(input, out PhysicalScales? scales), scales);
        }

        return [];
    }

    private static string ReadPath(Fields options)
    {
        options.Allow("path");
        return options.Required("path").AsPath();
    }
}
