namespace Nft.Modem;

/// <summary>Converts between a frame's bits, one to a byte, and its labels. A label's first bit is its highest.</summary>
internal static class LabelBits
{
    public static void Pack(IReadOnlyList<Constellation> carriers, ReadOnlySpan<byte> bits, Span<int> labels)
    {
        for (int k = 0, next = 0; k < labels.Length; k++)
        {
            labels[k] = 0;
            for (int bit = 0; bit < carriers[k].Bits; bit++)
            {
                labels[k] = 2 * labels[k] + (bits[next++] & 1);
            }
        }
    }

    public static void Unpack(IReadOnlyList<Constellation> carriers, ReadOnlySpan<int> labels, Span<byte> bits)
    {
        for (int k = 0, next = 0; k < labels.Length; k++)
        {
            for (int bit = carriers[k].Bits - 1; bit >= 0; bit--)
            {
                bits[next++] = (byte)(labels[k] >> bit & 1);
            }
        }
    }
}
