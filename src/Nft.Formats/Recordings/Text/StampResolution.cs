namespace Nft.Pipeline.Recordings.Text;

/// <summary>Tells how finely each time stamp of a column was rounded. Programs drop trailing zeros, so 0.5 after 0.4375 is not coarse.</summary>
internal sealed class StampResolution
{
    private int mostDigits;
    private int finestPlace = int.MaxValue;

    /// <summary>Learns from the first rows, so that a leading 0 is not taken for rounded to a whole number.</summary>
    public StampResolution(List<string[]> rows, Column? column)
    {
        foreach (string[] row in rows)
        {
            if (column?.Position <= row.Length && Cell.TryParse(row[column.Position - 1], out Cell stamp))
            {
                Of(stamp);
            }
        }
    }

    /// <summary>The value of the last digit that the stamp could have had.</summary>
    public double Of(in Cell stamp)
    {
        mostDigits = Math.Max(mostDigits, stamp.Digits);
        finestPlace = Math.Min(finestPlace, stamp.Place);
        return PowersOfTen.Of(stamp.HasExponent ? stamp.Place : Math.Max(finestPlace, stamp.Place + stamp.Digits - mostDigits));
    }
}
