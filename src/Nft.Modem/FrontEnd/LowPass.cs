using NWaves.Filters.Bessel;
using NWaves.Filters.Butterworth;
using NWaves.Filters.ChebyshevI;

namespace Nft.Modem.FrontEnd;

/// <summary>The response of a low-pass filter that acts on I and Q alike.</summary>
public enum FilterShape
{
    /// <summary>Passes its band unchanged and nothing else.</summary>
    Ideal,

    /// <summary>An analog filter with a maximally flat magnitude.</summary>
    Butterworth,

    /// <summary>An analog filter with a maximally flat group delay.</summary>
    Bessel,

    /// <summary>An analog filter with 0.1 dB of ripple in its passband.</summary>
    Chebyshev,
}

/// <summary>Front-end filters. The analog ones do not depend on the sample rate.</summary>
internal static class LowPass
{
    /// <summary>The response at each frequency, 3 dB down at ± half the bandwidth, with its delay at zero frequency taken out.</summary>
    public static Func<double, Complex> Design(FilterShape shape, int order, double bandwidth)
    {
        if (shape == FilterShape.Ideal)
        {
            return frequency => Math.Abs(frequency) <= bandwidth / 2 * (1 + 1e-12) ? 1 : 0;
        }

        Complex[] poles = shape switch
        {
            FilterShape.Butterworth => PrototypeButterworth.Poles(order),
            FilterShape.Bessel => PrototypeBessel.Poles(order),
            _ => PrototypeChebyshevI.Poles(order, 0.1),
        };
        double delay = poles.Sum(pole => -(1 / pole).Real);
        double corner = MathNet.Numerics.RootFinding.Bisection.FindRoot(omega => Prototype(omega).Magnitude - Math.Sqrt(0.5), 0, 100, 1e-12);
        return frequency => Prototype(2 * corner * frequency / bandwidth);

        Complex Prototype(double omega) =>
            poles.Aggregate(Complex.FromPolarCoordinates(1, omega * delay), (product, pole) => product * pole / (pole - new Complex(0, omega)));
    }
}
