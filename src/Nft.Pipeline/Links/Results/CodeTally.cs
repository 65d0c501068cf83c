namespace Nft.Pipeline.Links;

/// <summary>Counts what is left wrong after a code.</summary>
internal sealed class CodeTally
{
    private long words, failedWords;

    public long Bits { get; private set; }

    public long BitErrors { get; private set; }

    public void Add(DecodedData block)
    {
        Bits += block.Bits.Length;
        BitErrors += block.BitErrors;
        words += block.Words;
        failedWords += block.FailedWords;
    }

    public IEnumerable<string> Warnings()
    {
        if (words == 0)
        {
            yield return "The frames counted hold no whole block of the code, so nothing was decoded. Run or record more, or raise stopAtBitErrors.";
        }

        if (failedWords > 0)
        {
            yield return $"{failedWords} of {words} codewords could not be decoded, so the link does not deliver its net rate. Use a code of a lower rate.";
        }
    }
}
