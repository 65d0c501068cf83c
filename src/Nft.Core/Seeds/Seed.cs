using Nft.Interpolation;
using Nft.Potentials;
using Nft.Vectors;

namespace Nft.Seeds;

/// <summary>The signal that has a given b and no solitons. Darboux steps then add those.</summary>
internal sealed unsafe class Seed : Potential
{
    private readonly FourierSeries[] series;
    private readonly double bandCenter;

    /// <param name="scratch">Holds the seed for as long as it is open.</param>
    /// <param name="radiation">What it was made from; the seed has its time origin and, like it, is shifted to the band's center.</param>
    /// <param name="solution">The Fourier coefficients of q.</param>
    /// <param name="negligible">An error in q that the caller will not notice.</param>
    public Seed(Scratch scratch, Radiation radiation, SeedSolution solution, double negligible)
    {
        (Origin, bandCenter, Polarizations) = (radiation.TimeCenter, radiation.BandCenter, radiation.Polarizations);
        Breakpoints = [-radiation.Duration / 2, radiation.Duration / 2];
        Energy = solution.Energy;
        Peak = solution.Peak;
        Linear = new LinearSpectrum(scratch, JointModuli(scratch, solution.Modes), solution.Span.Length);
        int highestMode = Linear.HighestMode(negligible * solution.Span.Length / solution.Modes.Length);
        series = FourierSeries.OfRows(scratch, solution.Modes, highestMode, solution.Span, negligible / Math.Max(Peak, negligible));
    }

    /// <summary>A λ of the caller's as this potential sees it.</summary>
    public Complex Shift(Complex lambda) => lambda - bandCenter;

    public override void Sample(double* times, ComplexBuffer values) => series[0].Evaluate(times, values);

    public override void SampleSecond(double* times, ComplexBuffer values) => series[1].Evaluate(times, values);

    /// <summary>Fills a row for each polarization.</summary>
    public void Sample(double* times, ComplexRows values) => FourierSeries.Evaluate(series, times, values);

    private static ComplexBuffer JointModuli(Scratch scratch, ComplexRows modes)
    {
        if (modes.Count == 1)
        {
            return modes[0];
        }

        ComplexBuffer joint = scratch.Zeros(modes.Length);
        Rowwise.Moduli(scratch, modes).CopyTo(joint.Reals);
        return joint;
    }
}

/// <summary>What an inverse method finds.</summary>
/// <param name="Modes">The Fourier coefficients of q in FFT order, a row for each polarization.</param>
/// <param name="Span">Their period, starting at their origin.</param>
/// <param name="Peak">max |q|.</param>
/// <param name="Error">The estimated largest error of q.</param>
/// <param name="Method">The method.</param>
internal readonly record struct SeedSolution(ComplexRows Modes, Interval Span, double Peak, double Error, TransformMethod Method)
{
    /// <summary>∫|q|² dt.</summary>
    public double Energy { get; init; } = Rowwise.Measure(Modes).Energy * Span.Length;

    /// <summary>q at the very times that were asked for, in place of the modes; or empty.</summary>
    public ComplexRows Samples { get; init; }
}
