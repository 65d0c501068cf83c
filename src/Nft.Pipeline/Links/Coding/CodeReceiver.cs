using Nft.Modem;

namespace Nft.Pipeline.Links;

/// <summary>Gathers each block's frames in order, and demaps and decodes the blocks in parallel. The frame that completes one gets its data.</summary>
internal sealed class CodeReceiver(BlockCode code, LinkScheme scheme, CancellationToken cancellation)
{
    private const string Total = "fec";

    /// <summary>This many symbols give a noise's variance to a few percent, which is all that a decoder can tell.</summary>
    private const int VarianceSymbols = 1024;

    private readonly Dictionary<Constellation, SoftDemapper> demappers = scheme.Carriers.Distinct().ToDictionary(each => each, each => new SoftDemapper(each));

    /// <summary>A capture may begin within a block, which its next period then completes.</summary>
    private readonly Dictionary<long, Gathering> open = [];

    public IEnumerable<BatchStage> Stages =>
    [
        new(Total, "gather", BatchStage.EachFrame(Gather), InOrder: true),
        new(Total, "correct", BatchStage.EachFrame(frame => frame.Data = frame.CompletedBlock?.Invoke())),
    ];

    private void Gather(LinkFrame frame)
    {
        CodeBlock block = code.BlockOf(frame.Index);
        Gathering frames = open.GetValueOrDefault(block.Number) ?? (open[block.Number] = new Gathering(block.Frames));
        frames.Set((int)(frame.Index - block.FirstFrame), frame);
        if (frames.Missing == 0)
        {
            open.Remove(block.Number);
            frame.CompletedBlock = () => Decode(block, frames);
        }
    }

    private DecodedData Decode(CodeBlock block, Gathering frames)
    {
        var (data, failed) = code.Decode(block, Demap(frames.Symbols), cancellation);

        // Only now, for the count, are the bits sent looked at.
        var sent = new byte[block.Frames * scheme.BitsPerFrame];
        foreach (var (place, labels) in frames.SentLabels.Index())
        {
            LabelBits.Unpack(scheme.Carriers, labels, sent.AsSpan(place * scheme.BitsPerFrame));
        }

        int errors = code.DataOf(block, sent).Zip(data).Count(bit => bit.First != bit.Second);
        return new DecodedData(block.FirstWord * code.DataLength, data, errors, block.Words, failed);
    }

    private float[] Demap(ReceivedSymbols[] frames)
    {
        Dictionary<Constellation, double> variances = demappers.ToDictionary(each => each.Key, each => each.Value.EstimateVariance(Sample(frames, each.Key)));
        var llrs = new float[frames.Length * scheme.BitsPerFrame];
        int first = 0;
        foreach (var (k, constellation) in scheme.Carriers.Index())
        {
            var (demapper, variance) = (demappers[constellation], variances[constellation]);
            for (int frame = 0; frame < frames.Length; frame++)
            {
                if (frames[frame].Has(k))
                {
                    demapper.Demap(frames[frame].Values[k], variance, llrs.AsSpan(frame * scheme.BitsPerFrame + first));
                }
            }

            first += constellation.Bits;
        }

        return llrs;
    }

    /// <summary>Symbols of one constellation, evenly from all its carriers and all frames.</summary>
    private Complex[] Sample(ReceivedSymbols[] frames, Constellation constellation)
    {
        Complex[] all = [.. Enumerable.Range(0, scheme.Carriers.Count).Where(k => scheme.Carriers[k] == constellation)
            .SelectMany(k => frames.Where(frame => frame.Has(k)).Select(frame => frame.Values[k]))];

        // A stride that is no whole number falls on different frames from carrier to carrier.
        double stride = Math.Max(all.Length / (VarianceSymbols + 0.618), 1);
        return [.. Enumerable.Range(0, (int)(all.Length / stride)).Select(i => all[(int)(i * stride)])];
    }

    /// <summary>One frame's estimates. In a frame that failed, a zero stands for a symbol about which nothing is known.</summary>
    private readonly record struct ReceivedSymbols(Complex[] Values, bool HasFailed)
    {
        public bool Has(int symbol) => !HasFailed || Values[symbol] != 0;
    }

    private sealed class Gathering(int frames)
    {
        public ReceivedSymbols[] Symbols { get; } = new ReceivedSymbols[frames];

        public int[][] SentLabels { get; } = new int[frames][];

        public int Missing { get; private set; } = frames;

        public void Set(int place, LinkFrame frame)
        {
            Missing -= SentLabels[place] is null ? 1 : 0;
            Symbols[place] = new(frame.SymbolArray, frame.Reception == Reception.Failed);
            SentLabels[place] = frame.SentLabels;
        }
    }
}
