using System.Runtime.CompilerServices;
using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>
/// Polarization-mode dispersion, as sections that each delay one random polarization against the other. A section's delay is a Gaussian
/// vector in Stokes space, so that of any number of them is exactly Maxwellian. Rotations between them would only relabel those vectors.
/// </summary>
/// <param name="MeanDelay">The mean differential group delay over the root of the length.</param>
/// <param name="Seed">Chooses the fiber.</param>
internal sealed record Birefringence(double MeanDelay, long Seed)
{
    public const int SectionsPerSpan = 4;

    /// <summary>Takes the Fourier coefficients of both polarizations, each in a buffer of its own, through one section.</summary>
    /// <param name="spectra">The coefficients.</param>
    /// <param name="period">The field's period.</param>
    /// <param name="section">The section's place in the link, from 0.</param>
    /// <param name="length">Its length.</param>
    public void Apply(ComplexBuffer[] spectra, double period, long section, double length)
    {
        var random = new RandomStream(Seed, RandomPurpose.Birefringence, section);
        var (along, across) = (random.Gaussian(), new Complex(random.Gaussian(), random.Gaussian()));
        double size = Math.Sqrt(along * along + across.Norm());

        // Three unit normal deviates have the mean length √(8/π).
        double delay = MeanDelay * Math.Sqrt(length * Math.PI / 8) * size;
        Simd.Run(new Delay(spectra[0], spectra[1], along / size, across / size, delay / (2 * period)));
    }

    /// <summary>cos θ - i sin θ n·σ, where the unit Stokes vector n is (along, across), and θ grows with the frequency.</summary>
    private readonly struct Delay(ComplexBuffer first, ComplexBuffer second, double along, Complex across, double turnsPerBin) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            ComplexBuffer x = first, y = second;
            T length = T.All(x.Length), half = T.All(x.Length / 2.0), rate = T.All(turnsPerBin);
            Wide<T> own = Wide<T>.All(new(0, -along)), fromY = Wide<T>.All(-Complex.ImaginaryOne * Complex.Conjugate(across));
            Wide<T> fromX = Wide<T>.All(-Complex.ImaginaryOne * across);
            for (int i = 0; i < x.Length; i += T.Count)
            {
                T bin = T.Indices + T.All(i);
                Wide<T> turn = Wide<T>.Turn(T.IfLess(bin, half, bin, bin - length) * rate), u = x.Load<T>(i), v = y.Load<T>(i);
                x.Store(i, (u * turn.Re).Plus((own * u).Plus(fromY, v), turn.Im));
                y.Store(i, (v * turn.Re).Plus((fromX * u).Minus(own, v), turn.Im));
            }
        }
    }
}
