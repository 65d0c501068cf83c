using System.Collections.Immutable;
using System.ComponentModel.DataAnnotations;
using Nft.Modem.Schemes;

namespace Nft.Pipeline.Configuration;

/// <summary>What carries the data.</summary>
public enum SchemeKind
{
    /// <summary>The scattering coefficient b.</summary>
    B,

    /// <summary>The reflection coefficient b/a.</summary>
    Reflection,

    /// <summary>Solitons.</summary>
    Eigenvalues,

    /// <summary>b and solitons together.</summary>
    Joint,

    /// <summary>The linear spectrum, as a baseline.</summary>
    Ofdm,

    /// <summary>A single carrier of root-raised-cosine pulses with no guard, as a baseline.</summary>
    Nyquist,
}

/// <summary>How bits become frames.</summary>
public sealed record ModemConfig
{
    /// <summary>What carries the data: b, b/a, solitons, b and solitons together, the linear spectrum, or Nyquist pulses.</summary>
    public SchemeKind Scheme { get; init; }

    /// <summary>The polarizations that carry data. The launch power and the bit rate count both.</summary>
    [Range(1, 2)]
    public int Polarizations { get; init; } = 1;

    /// <summary>bpsk, qpsk, or a power of two up to 4096 with psk or qam, such as 8psk or 64qam.</summary>
    public string Constellation { get; init; } = "16qam";

    /// <summary>The number of carriers in each polarization. Times their spacing, it is the symbol rate of nyquist.</summary>
    [Range(1, 8192)]
    public int Carriers { get; init; } = 64;

    /// <summary>The distance between carriers in GHz.</summary>
    [Range(1e-4, 1e4)]
    public double CarrierSpacingGHz { get; init; } = 0.5;

    /// <summary>The spectrum of one carrier.</summary>
    public CarrierShape CarrierShape { get; init; }

    /// <summary>The roll-off of raised-cosine carriers and of Nyquist pulses.</summary>
    [Range(0, 1.0)]
    public double RollOff { get; init; } = 0.25;

    /// <summary>How far carriers are crowded at the band's center, where they need no guard. At 1 the frame needs only half the guard.</summary>
    [Range(0, 1.0)]
    public double CarrierWarp { get; init; }

    /// <summary>How the sum of the carriers becomes b or b/a. Null is linear for b/a in a focusing fiber, and exponential otherwise.</summary>
    public CarrierMapping? Mapping { get; init; }

    /// <summary>The length of a frame in ns, guard included.</summary>
    [Range(1e-4, 1e5)]
    public double FrameNs { get; init; } = 6;

    /// <summary>Whether each burst's tails are added to its neighbors instead of cut off, so that frames need no guard.</summary>
    public bool Overlap { get; init; }

    /// <summary>How far after the frame's center the burst lies, in ns. Null centers it, but leaves b/a room for the tail that precedes it.</summary>
    [Range(-1e5, 1e5)]
    public double? BurstDelayNs { get; init; }

    /// <summary>The mean launch power in dBm, guard included. Null means -10, unless timeScalePs fixes the power of eigenvalues.</summary>
    [Range(-80, 50.0)]
    public double? LaunchPowerDbm { get; init; }

    /// <summary>The share of the link's dispersion that the transmitter undoes.</summary>
    [Range(0, 1.0)]
    public double Precompensation { get; init; } = 0.5;

    /// <summary>The time scale Ts in ps. Null means 100; for eigenvalues it follows from the power, and for joint from the frame.</summary>
    [Range(1e-3, 1e8)]
    public double? TimeScalePs { get; init; }

    /// <summary>The solitons of the eigenvalues and joint schemes.</summary>
    public SolitonConfig Solitons { get; init; } = new();

    internal bool HasCarriers => Scheme != SchemeKind.Eigenvalues;

    internal bool HasSolitons => Scheme is SchemeKind.Eigenvalues or SchemeKind.Joint;

    internal bool IsLinear => Scheme is SchemeKind.Ofdm or SchemeKind.Nyquist;

    /// <summary>Whether nonlinear frames reach into their neighbors. The linear schemes' dispersion always does.</summary>
    internal bool Overlaps => Overlap && !IsLinear;
}

/// <summary>The discrete part of a frame.</summary>
public sealed record SolitonConfig
{
    private readonly ValueList<EigenvalueConfig> eigenvalues = new([new() { Im = 0.3 }, new() { Im = 0.6 }]);

    /// <summary>What each symbol sets: a norming constant, a residue, or whether its eigenvalue is there (on-off keying).</summary>
    public SolitonKeying Keying { get; init; }

    /// <summary>The solitons' constellation. Null means modem.constellation for eigenvalues, and qpsk for joint.</summary>
    public string? Constellation { get; init; }

    /// <summary>The eigenvalues, in normalized units.</summary>
    public ImmutableArray<EigenvalueConfig> Eigenvalues { get => eigenvalues.Items; init => eigenvalues = new(value); }
}

/// <summary>One soliton.</summary>
public sealed record EigenvalueConfig
{
    /// <summary>The real part, which sets the soliton's frequency.</summary>
    [Range(-1e4, 1e4)]
    public double Re { get; init; }

    /// <summary>The imaginary part, which sets the soliton's amplitude and width.</summary>
    [Range(1e-4, 1e4)]
    public double Im { get; init; } = 0.5;

    /// <summary>The natural logarithm of the modulus that multiplies the symbol. It sets the soliton's place in the frame.</summary>
    [Range(-300, 300.0)]
    public double LogAmplitude { get; init; }
}
