namespace Nft.Pipeline.Spectra;

/// <summary>The scales that turn a spectrum's normalized units into physical ones.</summary>
/// <param name="TimeSeconds">The seconds in one unit of normalized time.</param>
/// <param name="PowerWatts">The watts in one unit of |q|².</param>
public sealed record PhysicalScales(double TimeSeconds, double PowerWatts);
