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

    /// <summary>
    /// Fourteen stages: the cheaper for many digits. It is a Runge–Kutta–Nyström method, which applies because the Kerr effect leaves |q| as it is.
    /// </summary>
    public static Splitting SixthOrder { get; } = new(
        [0.0378593198406116, 0.102635633102435, -0.0258678882665587, 0.314241403071447, -0.130144459517415, 0.106417700369543, -0.00879424312851058],
        [0.09171915262446165, 0.183983170005006, -0.05653436583288827, 0.004914688774712854, 0.143761127168358, 0.328567693746804]);

    public double[] Dispersion { get; }

    public double[] Kerr { get; }
}
