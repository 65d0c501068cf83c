using System.Collections.Immutable;
using System.ComponentModel.DataAnnotations;

namespace Nft.Pipeline.Configuration;

/// <summary>Identical spans of single-mode fiber.</summary>
public sealed record FiberConfig
{
    private readonly ValueList<double> lossProfile = new([]);

    /// <summary>β2 in ps²/km; negative for anomalous dispersion. Null takes it from dispersionPsPerNmKm, or else means -5.75.</summary>
    [Range(-1e4, 1e4)]
    public double? Beta2Ps2PerKm { get; init; }

    /// <summary>D in ps/(nm km), in place of β2.</summary>
    [Range(-1e4, 1e4)]
    public double? DispersionPsPerNmKm { get; init; }

    /// <summary>β3 in ps³/km.</summary>
    [Range(-1e3, 1e3)]
    public double Beta3Ps3PerKm { get; init; }

    /// <summary>Whether β2 and β3 fall with the power along each span, from their given values at its start. The lossy fiber is then integrable.</summary>
    public bool DispersionDecreasing { get; init; }

    /// <summary>The mean differential group delay of two polarizations, in ps/√km. The seed chooses the fiber.</summary>
    [Range(0, 100.0)]
    public double PmdPsPerRootKm { get; init; }

    /// <summary>The Kerr coefficient γ in 1/(W km); 0 makes the fiber linear. Two polarizations feel 8/9 of it.</summary>
    [Range(0, 1e4)]
    public double GammaPerWKm { get; init; } = 1.6;

    /// <summary>The attenuation in dB/km.</summary>
    [Range(0, 1e3)]
    public double LossDbPerKm { get; init; } = 0.2;

    /// <summary>The attenuation in dB/km of equally long sections of a span. Unless empty, it replaces lossDbPerKm.</summary>
    [Range(0, 1e3)]
    public ImmutableArray<double> LossProfileDbPerKm { get => lossProfile.Items; init => lossProfile = new(value); }

    /// <summary>The length of a span in km.</summary>
    [Range(0, 1e5, MinimumIsExclusive = true)]
    public double SpanKm { get; init; } = 81.3;

    /// <summary>The number of spans; 0 joins the transmitter to the receiver.</summary>
    [Range(0, 10_000)]
    public int Spans { get; init; } = 12;

    /// <summary>The optical carrier in THz, which sets the photon energy and converts D.</summary>
    [Range(10, 3e3)]
    public double CarrierTHz { get; init; } = 193.1;
}

/// <summary>How each span's loss is made up.</summary>
public enum AmplifierKind
{
    /// <summary>A lumped amplifier after the span.</summary>
    Edfa,

    /// <summary>Ideal gain that keeps the power constant.</summary>
    Distributed,

    /// <summary>Raman gain that follows the pumps' decay, and an EDFA for any loss that remains.</summary>
    Raman,
}

/// <summary>The amplification, which restores the launch power at the end of every span.</summary>
public sealed record AmplifierConfig
{
    /// <summary>A lumped amplifier after each span, ideal distributed gain, or Raman gain.</summary>
    public AmplifierKind Kind { get; init; }

    /// <summary>The noise figure F in dB. An EDFA adds (GF - 1) hν/2; ideal distributed gain has the emission factor F/2.</summary>
    [Range(0, 60.0)]
    public double NoiseFigureDb { get; init; } = 3;

    /// <summary>Whether the amplifiers add noise.</summary>
    public bool Noise { get; init; } = true;

    /// <summary>The attenuation of the Raman pumps in dB/km.</summary>
    [Range(1e-3, 10)]
    public double PumpLossDbPerKm { get; init; } = 0.25;

    /// <summary>The share of the Raman gain in dB that comes from a pump traveling with the signal; 0 is backward pumping.</summary>
    [Range(0, 1.0)]
    public double ForwardPumpShare { get; init; }

    /// <summary>The share of the span's loss in dB that Raman gain makes up. An EDFA supplies the rest.</summary>
    [Range(0, 1.0)]
    public double RamanGainShare { get; init; } = 1;
}

/// <summary>The model of the fiber.</summary>
public enum ChannelModel
{
    /// <summary>The split-step solution for the real fiber and its amplifiers.</summary>
    SplitStep,

    /// <summary>Each frame's nonlinear spectrum evolves alone in the path-averaged fiber, and all noise is added at the end.</summary>
    Spectral,
}

/// <summary>How the fiber is simulated.</summary>
public sealed record ChannelConfig
{
    /// <summary>Split-step solves the real fiber. Spectral evolves each frame's nonlinear spectrum and adds all noise at the end.</summary>
    public ChannelModel Model { get; init; }

    /// <summary>The relative RMS error of the received field from which the split steps are chosen.</summary>
    [Range(1e-10, 0.1)]
    public double Tolerance { get; init; } = 1e-4;

    /// <summary>A fixed number of fourth-order steps a span, in place of the tolerance.</summary>
    [Range(1, 100_000)]
    public int? StepsPerSpan { get; init; }

    /// <summary>The least sample rate in GS/s; it is raised to suit the FFT. Null takes twice the signal's or the receiver's bandwidth.</summary>
    [Range(0, 1e6, MinimumIsExclusive = true)]
    public double? SampleRateGHz { get; init; }

    /// <summary>The frames that travel together as one period of a repeating signal. Null takes at least 4, and more for long dispersion.</summary>
    [Range(1, 4096)]
    public int? BlockFrames { get; init; }
}
