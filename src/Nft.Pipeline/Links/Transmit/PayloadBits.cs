using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>A caller's bits, one to a byte.</summary>
/// <param name="Fill">Writes the bits of the frame, or with a code the codeword, that has a given place.</param>
/// <param name="Count">How many there are before they repeat, if that is known.</param>
internal sealed record PayloadBits(Action<long, Span<byte>> Fill, long? Count = null)
{
    /// <summary>Bits that are repeated if they are too few. The array is not copied, and null gives null.</summary>
    public static PayloadBits? Repeating(byte[]? all)
    {
        if (all is null)
        {
            return null;
        }

        ConfigRules.Refuse(all.Length == 0, $"The payload has no bits. Give at least one.");
        Check(all, "The payload");
        return new(Fill, all.Length);

        void Fill(long frame, Span<byte> bits)
        {
            for (int i = 0; i < bits.Length; i++)
            {
                bits[i] = all[(frame * bits.Length + i) % all.Length];
            }
        }
    }

    public static void Check(ReadOnlySpan<byte> bits, string what)
    {
        if (bits.IndexOfAnyExcept((byte)0, (byte)1) is >= 0 and var index)
        {
            throw new InvalidInputException($"{what} has the value {bits[index]} at index {index}. Give one bit in each byte, as 0 or 1.");
        }
    }
}
