namespace Nft.Fiber;

/// <summary>
/// The shares of a step that dispersion and the Kerr effect take in turn, dispersion first and last. Both lists are symmetric.
/// The values are from Blanes and Moan, J. Comput. Appl. Math. 142 (2002) 313.
/// </summary>
internal sealed class Splitting
{
    private Splitting(double[] dispersion, double[] kerr)
    {
        Dispersion = [.. dispersion, 1 - 2 * dispersion.Sum(), .. Enumerable.Reverse(dispersion)];
        Kerr = [.. kerr, 0.5 - kerr.Sum(), 0.5 - kerr.Sum(), .. Enumerable.Reverse(kerr)];
    }

    /// <summary>Six stages: the cheaper at a link's accuracy.</summary>
    public static Splitting FourthOrder { get; } = new(
        [0.0792036964311957, 0.353172906049774, -0.0420650803577195], [0.209515106613362, -0.143851773179818]);

    /// <summary>Ten stages: the cheaper for many digits.</summary>
    public static Splitting SixthOrder { get; } = new(
        [0.0502627644003922, 0.413514300428344, 0.0450798897943977, -0.188054853819569, 0.541960678450780],
        [0.148816447901042, -0.132385865767784, 0.067307604692185, 0.432666402578175]);

    public double[] Dispersion { get; }

    public double[] Kerr { get; }
}
