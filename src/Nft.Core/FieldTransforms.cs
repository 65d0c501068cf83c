namespace Nft;

/// <summary>The transforms of a field: one signal for each polarization.</summary>
internal static class FieldTransforms
{
    public static Spectrum Forward(Signal[] field, ForwardOptions? options) =>
        field is [var only] ? NonlinearFourier.Forward(only, options) : NonlinearFourier.ForwardDual(new DualSignal(field[0], field[1]), options);

    public static Signal[] Inverse(Spectrum spectrum, Grid times, InverseOptions options)
    {
        ArgumentNullException.ThrowIfNull(spectrum);
        if (spectrum.Polarizations == 1)
        {
            return [NonlinearFourier.Inverse(spectrum, times, options)];
        }

        DualSignal both = NonlinearFourier.InverseDual(spectrum, times, options);
        return [both.X, both.Y];
    }

    /// <summary>Wraps arrays without copying them.</summary>
    public static Signal[] Adopt(Grid times, IEnumerable<Complex[]> field) => [.. field.Select(samples => Signal.Adopt(times, samples))];
}
