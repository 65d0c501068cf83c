namespace Nft.Pipeline.Recordings;

/// <summary>Makes a recording of two polarizations of two that have one each.</summary>
internal static class PolarizationPairing
{
    /// <summary>Joins two recordings that are known to have the same times.</summary>
    public static Recording Of(Recording x, Recording y) => x with { Y = y with { Notes = [] }, Notes = [.. x.Notes.Union(y.Notes)] };

    /// <summary>Joins the channels of one acquisition. The names stand in messages.</summary>
    public static Recording Join(string xName, Recording x, string yName, Recording y)
    {
        if (x.Y is not null || y.Y is not null)
        {
            throw new InvalidInputException($"{(x.Y is null ? yName : xName)} already has two polarizations. With --y-file, choose one by --columns.");
        }

        if (x.IsReal != y.IsReal)
        {
            var (real, complex, flag) = x.IsReal ? (xName, yName, "--q-file") : (yName, xName, "--yq-file");
            throw new InvalidInputException(
                $"There are three channels: I and Q in {complex}, but only one in {real}. Two polarizations need four. Give its Q with {flag}.");
        }

        IqPairing.RequireSameTimes(xName, x.Time, yName, y.Time);
        return Of(x, y.At(x.Time)).Noting(IqPairing.SkewNotes(x.Time, y.Time, "X", "Y"));
    }

    /// <summary>The samples of X and Y in turn. The blocks of the two may have any sizes.</summary>
    public static IEnumerable<ReadOnlyMemory<Complex>> Weave(Recording x, Recording y)
    {
        var rows = new Complex[2 * Math.Min(x.Count, Recording.BlockLength)];
        using IEnumerator<ReadOnlyMemory<Complex>> seconds = y.Blocks().GetEnumerator();
        ReadOnlyMemory<Complex> second = default;
        foreach (ReadOnlyMemory<Complex> block in x.Blocks())
        {
            for (ReadOnlyMemory<Complex> first = block; !first.IsEmpty;)
            {
                while (second.IsEmpty)
                {
                    second = seconds.MoveNext() ? seconds.Current : throw new IOException("The second polarization ended early. Its file may have changed.");
                }

                int count = Math.Min(Math.Min(first.Length, second.Length), rows.Length / 2);
                Weave(first.Span[..count], second.Span, rows);
                first = first[count..];
                second = second[count..];
                yield return rows.AsMemory(0, 2 * count);
            }
        }
    }

    private static void Weave(ReadOnlySpan<Complex> x, ReadOnlySpan<Complex> y, Span<Complex> rows)
    {
        for (int i = 0; i < x.Length; i++)
        {
            rows[2 * i] = x[i];
            rows[2 * i + 1] = y[i];
        }
    }
}
