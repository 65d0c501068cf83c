using System.Collections;

namespace Nft.Modem.Coding;

/// <summary>
/// A systematic encoder for any sparse parity-check matrix, also one with redundant rows. Most bits of parity follow one by one, each from
/// a check in which it is the last unknown. The few checks that this leaves over are met by a dense solve. Threads may share it.
/// </summary>
internal sealed class LdpcEncoder
{
    private readonly ParityCheck code;

    /// <summary>Checks in the order in which each gives one more bit.</summary>
    private readonly List<(int[] Row, int Bit)> chain = [];
    private readonly List<int[]> leftOver = [];

    /// <summary>The bits that are set to meet the checks left over, and what they can do to those, in echelon form.</summary>
    private readonly List<int> solvedBits = [];
    private readonly List<Lever> levers = [];

    public LdpcEncoder(ParityCheck code, CancellationToken cancellation)
    {
        this.code = code;
        List<int> free = FindChain();
        BitArray[] effects = EffectsOnLeftOver();
        foreach (int bit in free.OrderDescending().TakeWhile(_ => levers.Count < leftOver.Count))
        {
            cancellation.ThrowIfCancellationRequested();
            TryAsLever(bit, effects[bit]);
        }

        DataBits = [.. free.Except(solvedBits).Order()];
    }

    /// <summary>Where the data stands in a codeword: in its first bits, if the matrix allows that.</summary>
    public int[] DataBits { get; }

    /// <summary>Bits are one to a byte.</summary>
    public void Encode(ReadOnlySpan<byte> data, Span<byte> codeword)
    {
        codeword.Clear();
        for (int i = 0; i < DataBits.Length; i++)
        {
            codeword[DataBits[i]] = data[i];
        }

        FollowChain(codeword);
        if (levers.Count == 0)
        {
            return;
        }

        var unmet = new BitArray(leftOver.Count);
        for (int check = 0; check < leftOver.Count; check++)
        {
            unmet[check] = Parity(leftOver[check], codeword) == 1;
        }

        BitArray flips = Reduce(unmet);
        for (int i = 0; i < solvedBits.Count; i++)
        {
            codeword[solvedBits[i]] = flips[i] ? (byte)1 : (byte)0;
        }

        FollowChain(codeword);
    }

    private static byte Parity(int[] row, ReadOnlySpan<byte> codeword)
    {
        byte sum = 0;
        foreach (int bit in row)
        {
            sum ^= codeword[bit];
        }

        return sum;
    }

    private void FollowChain(Span<byte> codeword)
    {
        foreach (var (row, bit) in chain)
        {
            codeword[bit] ^= Parity(row, codeword);
        }
    }

    /// <summary>Takes the check with the fewest unknown bits, again and again. Returns the bits that had to be taken as given.</summary>
    private List<int> FindChain()
    {
        List<int>[] columns = code.Columns();
        var isKnown = new bool[code.Length];
        var isUsed = new bool[code.Rows.Length];
        int[] unknowns = [.. code.Rows.Select(row => row.Length)];
        var queue = new PriorityQueue<int, (int Unknowns, int Row)>(unknowns.Select((count, row) => (row, (count, row))));
        List<int> free = [.. Enumerable.Range(0, code.Length).Where(bit => bit < code.Length - code.Rows.Length || columns[bit].Count == 0)];
        free.ForEach(Learn);
        while (queue.TryDequeue(out int row, out _))
        {
            if (isUsed[row])
            {
                continue;
            }

            isUsed[row] = true;
            int[] open = [.. code.Rows[row].Where(bit => !isKnown[bit]).Order()];
            if (open.Length == 0)
            {
                leftOver.Add(code.Rows[row]);
                continue;
            }

            free.AddRange(open[..^1]);
            chain.Add((code.Rows[row], open[^1]));
            Array.ForEach(open, Learn);
        }

        return free;

        void Learn(int bit)
        {
            isKnown[bit] = true;
            columns[bit].ForEach(row => queue.Enqueue(row, (--unknowns[row], row)));
        }
    }

    /// <summary>For each given bit, the checks left over that it flips, directly or through the chain.</summary>
    private BitArray[] EffectsOnLeftOver()
    {
        BitArray[] effects = [.. Enumerable.Range(0, code.Length).Select(_ => new BitArray(leftOver.Count))];
        foreach (var (check, row) in leftOver.Index())
        {
            Array.ForEach(row, bit => effects[bit][check] = true);
        }

        foreach (var (row, follower) in Enumerable.Reverse(chain))
        {
            foreach (int bit in row.Where(bit => bit != follower))
            {
                effects[bit].Xor(effects[follower]);
            }
        }

        return effects;
    }

    private void TryAsLever(int bit, BitArray effect)
    {
        BitArray flips = Reduce(effect);
        if (effect.HasAnySet())
        {
            flips[solvedBits.Count] = true;
            levers.Add(new Lever(Enumerable.Range(0, effect.Length).First(check => effect[check]), effect, flips));
            solvedBits.Add(bit);
        }
    }

    /// <summary>Clears as many checks as the levers can, in place. Returns which of the solved bits to flip for that.</summary>
    private BitArray Reduce(BitArray checks)
    {
        var flips = new BitArray(leftOver.Count);
        foreach (Lever lever in levers.Where(lever => checks[lever.Check]))
        {
            checks.Xor(lever.Effect);
            flips.Xor(lever.Flips);
        }

        return flips;
    }

    /// <summary>Flipping some of the solved bits has an effect that includes one check, and none of those of earlier levers.</summary>
    private sealed record Lever(int Check, BitArray Effect, BitArray Flips);
}
