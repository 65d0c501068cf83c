using System.Threading.Channels;
using Nft.Modem;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Links;
using Nft.Pipeline.Recordings;

namespace Nft.Pipeline.Hosting;

/// <summary>Adjusts a link that has been added to a host, before the host is built. Without any call, the config's link is simulated.</summary>
public sealed class LinkBuilder
{
    internal LinkBuilder(LinkSetup setup) => Setup = setup;

    internal LinkSetup Setup { get; private set; }

    /// <summary>Sets the number of worker threads; 0, the default, means one per core. No figure but the times depends on it.</summary>
    /// <exception cref="InvalidInputException">The number is not from 0 to 1024.</exception>
    public LinkBuilder UseThreads(int threads) => With(Setup with { Threads = RunContext.Check(threads) });

    /// <summary>Uses a scheme in place of the config's. The config's frame, launch power, sample rate and filters still apply.</summary>
    /// <param name="scheme">Builds it. It is called a few times, while the launch power is calibrated.</param>
    public LinkBuilder UseScheme(Func<SchemeContext, IScheme> scheme)
    {
        ArgumentNullException.ThrowIfNull(scheme);
        return With(Setup with { Scheme = scheme });
    }

    /// <summary>Sends these bits in place of the seed's; in a capture, counts errors against them. Too few for the config's frames are repeated.</summary>
    /// <param name="bits">One bit to a byte, as 0 or 1. They are copied.</param>
    /// <exception cref="InvalidInputException">There are none, or one is neither 0 nor 1.</exception>
    public LinkBuilder UsePayload(ReadOnlySpan<byte> bits) => With(Setup with { Payload = PayloadBits.Repeating(bits.ToArray()) });

    /// <summary>Takes the payload frame by frame, so that it need not fit in memory.</summary>
    /// <param name="fill">
    /// Writes the bits, one to a byte, of the frame with a given place; with a code, the data of the codeword.
    /// A simulation asks for each once and in order. A capture asks for any, again and again and from several threads.
    /// </param>
    public LinkBuilder UsePayload(Action<long, Span<byte>> fill)
    {
        ArgumentNullException.ThrowIfNull(fill);
        return With(Setup with { Payload = new PayloadBits(fill) });
    }

    /// <summary>Decodes a recording of <see cref="Capture.Transmit"/>'s pattern, in place of simulating.</summary>
    /// <param name="path">The recording, in any format that <see cref="WaveformFile"/> reads. It is opened when the link starts.</param>
    /// <param name="options">What the file does not say about itself.</param>
    public LinkBuilder FromRecording(string path, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return With(Setup with { Capture = config => SampleFeed.Of(path, SampleFeed.Open(path, options, config), config) });
    }

    /// <summary>Decodes samples of <see cref="Capture.Transmit"/>'s pattern as they arrive, in place of simulating, until the channel completes.</summary>
    /// <param name="samples">
    /// I + iQ in any unit, in pieces of any size; for a link of two polarizations, X and Y in turn. A piece must not change once it is written.
    /// </param>
    /// <param name="sampleRate">Their rate in Hz.</param>
    /// <exception cref="InvalidInputException">The rate is not a positive number.</exception>
    public LinkBuilder FromLiveSamples(ChannelReader<ReadOnlyMemory<Complex>> samples, double sampleRate)
    {
        ArgumentNullException.ThrowIfNull(samples);
        Require.Positive(sampleRate, "sample rate");
        return With(Setup with { Capture = config => SampleFeed.Live(samples, sampleRate, config) });
    }

    /// <summary>Adds a stage that sees, and may change, every frame. Stages after the same one run in the order of their adding.</summary>
    /// <param name="name">What times and metrics call it. It must be new, and have no dot.</param>
    /// <param name="after">The built-in stage that it follows.</param>
    /// <param name="run">Does the work. What it throws ends the link and reaches its reader.</param>
    /// <param name="inOrder">Whether it takes one frame at a time, in the order of time. Otherwise several threads call it at once.</param>
    /// <exception cref="InvalidInputException">The name or the place is not valid.</exception>
    public LinkBuilder AddStage(string name, LinkStage after, Action<LinkFrame> run, bool inOrder = false)
    {
        ArgumentNullException.ThrowIfNull(run);
        if (string.IsNullOrWhiteSpace(name) || name.Contains('.', StringComparison.Ordinal))
        {
            throw new InvalidInputException($"'{name}' cannot name a stage. Give a word without a dot.");
        }

        var stage = new BatchStage(name, name, BatchStage.EachFrame(run), inOrder);
        return With(Setup with { Stages = Setup.Stages.Add(new AddedStage(after, stage)) });
    }

    /// <summary>Saves every frame's symbols, as sent and as received, in flat memory. The file appears when the link ends, however it does.</summary>
    /// <param name="path">A .npz or .mat file.</param>
    /// <param name="parts">What to save besides.</param>
    /// <exception cref="InvalidInputException">The file cannot be written.</exception>
    public LinkBuilder SaveTo(string path, SavedParts parts = SavedParts.None)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArrayFile.CheckOutput(path);
        return With(Setup with { SavePath = path, SavedParts = parts });
    }

    private LinkBuilder With(LinkSetup setup)
    {
        Setup = setup;
        return this;
    }
}
