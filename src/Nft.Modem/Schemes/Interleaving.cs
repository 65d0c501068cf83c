namespace Nft.Modem.Schemes;

/// <summary>A frame's symbols take turns among its polarizations: x, y, x, y, ….</summary>
internal static class Interleaving
{
    public static T[] Take<T>(ReadOnlySpan<T> all, int polarization, int polarizations)
    {
        var own = new T[all.Length / polarizations];
        for (int k = 0; k < own.Length; k++)
        {
            own[k] = all[k * polarizations + polarization];
        }

        return own;
    }

    public static void Put<T>(ReadOnlySpan<T> own, int polarization, int polarizations, Span<T> all)
    {
        for (int k = 0; k < own.Length; k++)
        {
            all[k * polarizations + polarization] = own[k];
        }
    }
}
