using Nft.Fiber;
using Nft.Modem.Coding;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>Consecutive frames that carry whole codewords, interleaved.</summary>
/// <param name="Number">Its place among the blocks, from 0.</param>
/// <param name="FirstFrame">The place of its first frame in the run or the pattern.</param>
/// <param name="Frames">The number of its frames.</param>
/// <param name="FirstWord">The place of its first codeword among all.</param>
/// <param name="Words">The number of its codewords; 0 for the last few frames of a run, if they cannot hold one.</param>
internal readonly record struct CodeBlock(long Number, long FirstFrame, int Frames, long FirstWord, int Words);

/// <summary>
/// A link's code, and how its words lie on the frames. Each block's bits are interleaved over all its frames, so that a bad frame costs
/// every word a little, and scrambled, so that any payload gives the signal of a random one. Threads may share it.
/// </summary>
internal sealed class BlockCode
{
    /// <summary>The fewest frames in a block. A frame that is lost whole then erases 3% of each word.</summary>
    private const int LeastFrames = 32;

    /// <summary>A block grows by up to this many frames, until no more than <see cref="LittleWaste"/> of its bits are left over.</summary>
    private const int ExtraFrames = 32;

    private const double LittleWaste = 0.003;

    private readonly LdpcEncoder encoder;
    private readonly LdpcDecoder decoder;
    private readonly long seed, frames;
    private readonly int wordLength, frameBits, blockFrames, blockWords;

    /// <summary>For each bit of a block's words, its place in the block's frames: in a whole block, and in the last.</summary>
    private readonly int[] wholeOrder, lastOrder;

    private BlockCode(ParityCheck code, LinkConfig config, int frameBits, CancellationToken cancellation)
    {
        (seed, frames, wordLength, this.frameBits) = (config.Seed, config.Frames, code.Length, frameBits);
        ConfigRules.Refuse(
            frames < FramesFor(1),
            $"A codeword has {wordLength} bits, but {frames} frames hold only {frames * frameBits}. Set frames to {FramesFor(1)} or more.");
        (encoder, decoder) = (new LdpcEncoder(code, cancellation), new LdpcDecoder(code));
        ConfigRules.Refuse(DataLength == 0, $"The checks of fec.alist fix all {wordLength} bits, which leaves none for data. Take a matrix of a lower rank.");
        blockFrames = Enumerable.Range((int)Math.Max(LeastFrames, FramesFor(1)), ExtraFrames).MinBy(count => Math.Max(Waste(count), LittleWaste));
        blockWords = blockFrames * frameBits / wordLength;
        CodeBlock last = BlockOf(frames - 1);
        Words = last.FirstWord + last.Words;
        lastOrder = Order(last.Frames);
        wholeOrder = last.Number == 0 || last.Frames == blockFrames ? lastOrder : Order(blockFrames);

        double Waste(int count) => (double)(count * frameBits % wordLength) / (count * frameBits);

        int[] Order(int count) => new RandomStream(0, RandomPurpose.Interleaver, count).Permutation(count * frameBits);
    }

    /// <summary>The bits of data in a codeword.</summary>
    public int DataLength => encoder.DataBits.Length;

    /// <summary>The codewords in all the config's frames.</summary>
    public long Words { get; }

    /// <summary>The share of a whole block's bits that is data.</summary>
    public double Rate => (double)blockWords * DataLength / ((long)blockFrames * frameBits);

    /// <summary>The code of a config whose frames carry so many bits; null if it has none.</summary>
    /// <exception cref="InvalidInputException">The matrix cannot be read, or the frames are too few for a codeword.</exception>
    public static BlockCode? Of(LinkConfig config, int frameBits, CancellationToken cancellation)
    {
        ParityCheck? code = config.Fec.Alist is { } path ? AlistFile.Read(path) : config.Fec.Rate is { } rate ? RepeatAccumulate.Create(rate) : null;
        return code is null ? null : new BlockCode(code, config, frameBits, cancellation);
    }

    public CodeBlock BlockOf(long frame)
    {
        long number = frame / blockFrames, first = number * blockFrames;
        int count = (int)Math.Min(blockFrames, frames - first);
        return new CodeBlock(number, first, count, number * blockWords, Math.Min(blockWords, count * frameBits / wordLength));
    }

    /// <summary>The fewest frames that carry so many bits of data.</summary>
    public long FramesForData(long bits)
    {
        var (blocks, words) = Math.DivRem((bits + DataLength - 1) / DataLength, blockWords);
        return blocks * blockFrames + FramesFor(words);
    }

    /// <summary>The bits of a block's frames, one to a byte.</summary>
    /// <param name="block">The block.</param>
    /// <param name="data">Gives the data of the codeword with a place.</param>
    public byte[] Encode(CodeBlock block, Func<long, byte[]> data)
    {
        byte[] bits = Scrambler(block), word = new byte[wordLength];
        for (int index = 0; index < block.Words; index++)
        {
            encoder.Encode(data(block.FirstWord + index), word);
            ReadOnlySpan<int> places = Places(block, index);
            for (int bit = 0; bit < wordLength; bit++)
            {
                bits[places[bit]] ^= word[bit];
            }
        }

        return bits;
    }

    /// <summary>The data that a block's frames carry, from their bits as sent.</summary>
    public byte[] DataOf(CodeBlock block, byte[] bits)
    {
        byte[] scrambler = Scrambler(block), data = new byte[block.Words * DataLength];
        for (int i = 0; i < data.Length; i++)
        {
            int place = Places(block, i / DataLength)[encoder.DataBits[i % DataLength]];
            data[i] = (byte)(bits[place] ^ scrambler[place]);
        }

        return data;
    }

    /// <summary>The likeliest data, from the log-likelihood ratios of a block's bits, and the number of words for which no codeword was found.</summary>
    public (byte[] Data, int FailedWords) Decode(CodeBlock block, float[] llrs, CancellationToken cancellation)
    {
        byte[] scrambler = Scrambler(block), data = new byte[block.Words * DataLength], word = new byte[wordLength];
        var wordLlrs = new float[wordLength];
        int failed = 0;
        for (int index = 0; index < block.Words; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<int> places = Places(block, index);
            for (int bit = 0; bit < wordLength; bit++)
            {
                wordLlrs[bit] = (1 - 2 * scrambler[places[bit]]) * llrs[places[bit]];
            }

            failed += decoder.Decode(wordLlrs, word) ? 0 : 1;
            for (int i = 0; i < DataLength; i++)
            {
                data[index * DataLength + i] = word[encoder.DataBits[i]];
            }
        }

        return (data, failed);
    }

    private long FramesFor(long words) => (words * wordLength + frameBits - 1) / frameBits;

    private ReadOnlySpan<int> Places(CodeBlock block, int word) => (block.Frames == blockFrames ? wholeOrder : lastOrder).AsSpan(word * wordLength, wordLength);

    private byte[] Scrambler(CodeBlock block) => new RandomStream(seed, RandomPurpose.Scrambler, block.Number).Bits(block.Frames * frameBits);
}
