namespace Nft.Pipeline.Links;

/// <summary>Counts what is left wrong after a code.</summary>
internal sealed class CodeTally
{
    public const string NothingDecoded =
        "The frames counted hold no whole block of the code, so nothing was decoded. Run or record more, or raise stopAtBitErrors.";

    private long words, failedWords;

    public long Bits { get; private set; }

    public long BitErrors { get; private set; }

    public string? Warning => failedWords > 0
        ? $"{failedWords} of {words} codewords could not be decoded, so the link does not deliver its net rate. Use a code of a lower rate."
        : BitErrors > 0 ? "The decoder took some codewords for others, so the link does not deliver its net rate. Use a longer code, or one of a lower rate."
        : null;

    public void Add(DecodedData block)
    {
        Bits += block.Bits.Length;
        BitErrors += block.BitErrors;
        words += block.Words;
        failedWords += block.FailedWords;
    }
}
