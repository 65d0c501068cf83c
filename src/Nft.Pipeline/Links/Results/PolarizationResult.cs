using System.Collections.Immutable;
using Nft.Modem.Metrics;
using Nft.Modem.Recovery;
using Nft.Vectors;

namespace Nft.Pipeline.Links;

/// <summary>What a receiver of two polarizations measured of each that was sent, and what it found the channel to do to them.</summary>
public sealed record PolarizationResult
{
    internal PolarizationResult()
    {
    }

    /// <summary>The EVM in dB of each polarization that was sent: x, and then y.</summary>
    public ImmutableArray<double> EvmDb { get; internal init; } = [];

    /// <summary>The bit error ratio of each.</summary>
    public ImmutableArray<double> Ber { get; internal init; } = [];

    /// <summary>The angle from 0 to 90 degrees whose squared sine is the share of x that arrives in y, at the carrier's frequency.</summary>
    public double RotationDegrees { get; internal init; }

    /// <summary>The differential group delay at the carrier's frequency, in ps. It is 0 where the noise hides it.</summary>
    public double DifferentialDelayPs { get; internal init; }
}

/// <summary>Counts the errors of each polarization, whose symbols take turns in a frame.</summary>
internal sealed class PolarizationTally(int polarizations)
{
    private readonly double[] errorEnergy = new double[polarizations], symbolEnergy = new double[polarizations];
    private readonly long[] bitErrors = new long[polarizations];

    public void Add(LinkFrame frame, ReadOnlySpan<Complex> sent)
    {
        for (int polarization = 0; polarization < polarizations; polarization++)
        {
            for (int k = polarization; k < sent.Length; k += polarizations)
            {
                errorEnergy[polarization] += (frame.Symbols[k] - sent[k]).Norm();
                symbolEnergy[polarization] += sent[k].Norm();
                bitErrors[polarization] += BitOperations.PopCount((uint)(frame.DecidedLabels[k] ^ frame.SentLabels[k]));
            }
        }
    }

    /// <summary>Takes the channel's response, and the bits of all polarizations together.</summary>
    public PolarizationResult ToResult(JonesResponse response, long bits) => new()
    {
        EvmDb = [.. errorEnergy.Zip(symbolEnergy, (error, energy) => ErrorRatios.Decibels(error / energy))],
        Ber = [.. bitErrors.Select(errors => (double)errors * polarizations / bits)],
        RotationDegrees = double.RadiansToDegrees(response.Rotation),
        DifferentialDelayPs = response.DifferentialDelay * 1e12,
    };
}
