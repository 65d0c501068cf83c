namespace Nft.Modem.Coding;

/// <summary>The sparse matrix of a binary linear code. In a codeword, the bits of each row add up to an even number.</summary>
/// <param name="Length">The bits in a codeword.</param>
/// <param name="Rows">For each check, the distinct bits that it covers, counted from 0.</param>
internal sealed record ParityCheck(int Length, int[][] Rows)
{
    /// <summary>For each bit, the checks that cover it.</summary>
    public List<int>[] Columns()
    {
        List<int>[] columns = [.. Enumerable.Range(0, Length).Select(_ => new List<int>())];
        foreach (var (row, bits) in Rows.Index())
        {
            Array.ForEach(bits, bit => columns[bit].Add(row));
        }

        return columns;
    }
}
