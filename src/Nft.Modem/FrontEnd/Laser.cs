using Nft.Fiber;
using Nft.Vectors;

namespace Nft.Modem.FrontEnd;

/// <summary>A laser's frequency offset and Wiener phase noise. The phase is continuous over a run, whose blocks may come in any order.</summary>
internal sealed class Laser(double linewidthHz, double offsetHz, double timeStep, long seed, RandomPurpose purpose)
{
    /// <summary>The walk is laid out over blocks from -Horizon to Horizon.</summary>
    private const long Horizon = 1L << 32;

    /// <summary>Turns the phase of one of a run's equally long blocks.</summary>
    public void Apply(ComplexBuffer samples, long block)
    {
        if (offsetHz != 0)
        {
            Elementwise.Modulate(samples, Elementwise.Turn(offsetHz * timeStep * samples.Length * block), offsetHz * timeStep, 0, samples);
        }

        if (linewidthHz == 0)
        {
            return;
        }

        // A free walk, tilted so that it joins the phases at the block's two ends.
        using var scratch = Scratch.Open();
        ComplexBuffer steps = scratch.Zeros(samples.Length);
        double variance = Math.Tau * linewidthHz * timeStep, perBlock = Math.Sqrt(variance * samples.Length), sum = 0;
        new RandomStream(seed, purpose, 4 * Horizon + block).AddNoise(steps, 2 * variance);
        foreach (double step in steps.Reals)
        {
            sum += step;
        }

        double phase = perBlock * Walk(block), tilt = (perBlock * Walk(block + 1) - phase - sum) / samples.Length;
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] *= Complex.FromPolarCoordinates(1, phase);
            phase += steps[i].Real + tilt;
        }
    }

    /// <summary>A Wiener process of unit variance a block, zero at block 0, found by halving intervals.</summary>
    private double Walk(long block)
    {
        long near = 0, far = block < 0 ? -Horizon : Horizon;
        double atNear = 0, atFar = Math.Sqrt(Horizon) * new RandomStream(seed, purpose, far).Gaussian();
        while (near != block)
        {
            long middle = (near + far) / 2;
            double atMiddle = (atNear + atFar + Math.Sqrt(Math.Abs(far - near)) * new RandomStream(seed, purpose, middle).Gaussian()) / 2;
            if (Math.Abs(block) >= Math.Abs(middle))
            {
                (near, atNear) = (middle, atMiddle);
            }
            else
            {
                (far, atFar) = (middle, atMiddle);
            }
        }

        return atNear;
    }
}
