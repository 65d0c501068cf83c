namespace Nft.Pipeline.Links;

/// <summary>What a code made of one block of frames.</summary>
/// <param name="Offset">The place of its first bit in the payload.</param>
/// <param name="Bits">The data, one bit to a byte.</param>
/// <param name="BitErrors">How many differ from those sent.</param>
/// <param name="Words">The codewords in the block.</param>
/// <param name="FailedWords">Those at which the decoder gave up.</param>
internal sealed record DecodedData(long Offset, byte[] Bits, int BitErrors, int Words, int FailedWords);
