namespace Nft.Solitons;

/// <summary>Repeatable numbers in ±1 that stand in for rounding errors, by Knuth's linear congruential generator.</summary>
internal struct RoundingNoise(int soliton, int draw)
{
    // Neighboring seeds would give numbers that are smooth in the eigenvalue's index, which divided differences do not magnify.
    private ulong state = Scramble((ulong)soliton << 32 | (uint)draw);

    public double Next()
    {
        state = state * 6364136223846793005 + 1442695040888963407;
        return (double)(long)state / long.MaxValue;
    }

    private static ulong Scramble(ulong seed)
    {
        seed *= 0x9E3779B97F4A7C15;
        return seed ^ seed >> 29;
    }
}
