using Nft.Pipeline.Files;
using Nft.Pipeline.Hosting;

namespace Nft.Cli.Links;

/// <summary>Puts a payload together again from the frames that carried it. Of a part that came more than once, the first copy counts.</summary>
/// <param name="length">The payload's bits; null takes all that the frames carry.</param>
internal sealed class DecodedPayload(long? length)
{
    private const byte Missing = 2;

    private readonly List<byte> bits = [];

    public void Add(DecodedFrame frame)
    {
        long end = Math.Min(frame.DataOffset + frame.Data.Length, length ?? long.MaxValue);
        for (long place = frame.DataOffset; place < end; place++)
        {
            GrowTo(place + 1);
            if (bits[(int)place] == Missing)
            {
                bits[(int)place] = frame.Data[(int)(place - frame.DataOffset)];
            }
        }
    }

    /// <summary>Writes it as bytes, highest bit first. Returns a warning if parts are missing, and otherwise null.</summary>
    public string? Write(string path)
    {
        GrowTo(length ?? 0);
        var bytes = new byte[(bits.Count + 7) / 8];
        for (int place = 0; place < bits.Count; place++)
        {
            bytes[place / 8] |= (byte)((bits[place] & 1) << (7 - place % 8));
        }

        AtomicFile.Write(path, stream => stream.Write(bytes));
        int missing = bits.Count(bit => bit == Missing);
        return missing == 0 ? null : $"{missing} of the payload's {bits.Count} bits were in no frame that was decoded. They are 0 in {path}.";
    }

    private void GrowTo(long count) => bits.AddRange(Enumerable.Repeat(Missing, (int)Math.Max(count - bits.Count, 0)));
}
