using System.Threading.Channels;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Recordings.Conditioning;

namespace Nft.Pipeline.Captures;

/// <summary>The samples of a capture in pieces of any size, to be read once: from a file, or as a caller delivers them.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="SampleRate">In Hz.</param>
/// <param name="Pieces">The branches take turns in them. Each is valid until the next is asked for, and the token may cancel the wait.</param>
internal sealed record SampleFeed(string Name, double SampleRate, Func<CancellationToken, IEnumerable<ReadOnlyMemory<Complex>>> Pieces)
{
    /// <summary>The file; null for live samples.</summary>
    public Recording? Recording { get; private init; }

    /// <summary>The receiver's pairs of channels: 1, or 2 if it takes both polarizations.</summary>
    public int Branches { get; private init; } = 1;

    /// <summary>Opens a recording of a config's pattern.</summary>
    public static Recording Open(string path, ReadOptions? options, LinkConfig config) =>
        WaveformFile.Open(path, (options ?? new ReadOptions()) with { ExpectsTwoPolarizations = config.Modem.Polarizations == 2 });

    /// <exception cref="InvalidInputException">The recording has too few channels for the config.</exception>
    public static SampleFeed Of(string name, Recording recording, LinkConfig config) => recording.Polarizations >= config.Modem.Polarizations
        ? Of(name, recording)
        : throw new InvalidInputException($"modem.polarizations is 2. {WaveformFile.LacksSecondPolarization(name, recording)}");

    public static SampleFeed Live(ChannelReader<ReadOnlyMemory<Complex>> samples, double sampleRate, LinkConfig config) =>
        new("The live signal", sampleRate, stop => Checked(samples, stop)) { Branches = config.Modem.Polarizations };

    /// <summary>The envelope, if this is a heterodyne receiver's one channel with a signal of that two-sided band in Hz; otherwise the same feed.</summary>
    public SampleFeed WithoutCarrier(double bandwidth, CancellationToken cancellation) =>
        Recording is { IsReal: true } channel && CarrierSearch.Find(channel, bandwidth, cancellation) is { } carrier
            ? Of(Name, channel.Each(mode => Conditioner.RemoveCarrier(mode, carrier)))
            : this;

    private static SampleFeed Of(string name, Recording recording) =>
        new(name, recording.SampleRate, _ => Checked(recording)) { Recording = recording, Branches = recording.Polarizations };

    private static IEnumerable<ReadOnlyMemory<Complex>> Checked(Recording recording)
    {
        long count = 0;
        foreach (ReadOnlyMemory<Complex> block in recording.Rows())
        {
            count += block.Length / recording.Polarizations;
            yield return block;
        }

        if (count < recording.Count)
        {
            throw new IOException($"The recording ended after {count} of its {recording.Count} samples. It may have changed while being read.");
        }
    }

    private static IEnumerable<ReadOnlyMemory<Complex>> Checked(ChannelReader<ReadOnlyMemory<Complex>> samples, CancellationToken stop)
    {
        long count = 0;
        foreach (ReadOnlyMemory<Complex> piece in samples.ReadAllAsync(stop).ToBlockingEnumerable(CancellationToken.None))
        {
            foreach (Complex sample in piece.Span)
            {
                count += Complex.IsFinite(sample) ? 1 : throw new InvalidInputException($"Live sample {count} is NaN or infinite. Every sample must be a finite number.");
            }

            yield return piece;
        }
    }
}
