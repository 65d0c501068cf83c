using Nft.Core.Tests.References;

namespace Nft.Core.Tests.Spps;

public class ExpansionTests
{
    private static readonly Signal Soliton = new SechPulse(1).Sample(new Grid(-36, 36, 1024));

    [Theory]
    [InlineData(0.7)]
    [InlineData(-4)]
    [InlineData(-36)]
    public void TheJostSolutionsOfASolitonMatchTheirClosedForms(double t)
    {
        SppsExpansion expansion = NonlinearFourier.Expand(Soliton, t);
        Complex i = Complex.ImaginaryOne;
        foreach (Complex lambda in (Complex[])[0, -2.5, new(1, 0.2)])
        {
            var (phi, psi) = (expansion.Phi(lambda), expansion.Psi(lambda));
            Complex pole = 2 * lambda + i, wave = Complex.Exp(i * lambda * t);
            Check.Close([(2 * lambda - i * Math.Tanh(t)) / pole, -i / Math.Cosh(t) / pole], [phi.First * wave, phi.Second * wave], 1e-9);
            Check.Close([-i / Math.Cosh(t) / pole, (2 * lambda + i * Math.Tanh(t)) / pole], [psi.First / wave, psi.Second / wave], 1e-9);
        }
    }

    [Fact]
    public void TheCoefficientsObeyTheSumRule()
    {
        SppsExpansion expansion = NonlinearFourier.Expand(Soliton, 0.5, new() { Tolerance = 1e-11 });
        Complex Sum(IEnumerable<Complex> series) =>
            -4 * expansion.Scale * series.Take(40).Select((term, n) => n % 2 == 0 ? term : -term).Aggregate(Complex.Add);

        // For a soliton the coefficients are geometric, with the ratio z(-i/2)^-1.
        double ratio = (expansion.Scale - 0.5) / (expansion.Scale + 0.5), kept = 1 - Math.Pow(ratio, 40);
        Check.Close([kept / Math.Cosh(0.5), kept / Math.Cosh(0.5)], [Sum(expansion.RightV), Sum(expansion.V)], 1e-9);
    }
}
