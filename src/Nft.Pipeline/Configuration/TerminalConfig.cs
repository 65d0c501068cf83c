using System.ComponentModel.DataAnnotations;
using Nft.Modem.FrontEnd;

namespace Nft.Pipeline.Configuration;

/// <summary>What both ends of a link have: a filter, a laser and a transform.</summary>
public abstract record TerminalConfig
{
    private protected TerminalConfig()
    {
    }

    /// <summary>The filter's two-sided bandwidth in GHz. Null means no filter at the transmitter, and one just wider than the signal at the receiver.</summary>
    [Range(0, 1e6, MinimumIsExclusive = true)]
    public double? BandwidthGHz { get; init; }

    /// <summary>The filter's response. The analog ones are 3 dB down at the band's edges.</summary>
    public FilterShape Filter { get; init; }

    /// <summary>The order of an analog filter.</summary>
    [Range(1, 12)]
    public int FilterOrder { get; init; } = 5;

    /// <summary>The laser's linewidth in kHz.</summary>
    [Range(0, 1e7)]
    public double LinewidthKHz { get; init; }

    /// <summary>The transform's algorithm. At the transmitter, auto means fast.</summary>
    public TransformMethod Method { get; init; }

    /// <summary>The transform's tolerance, relative to the size of its result.</summary>
    [Range(1e-12, 0.1)]
    public double Tolerance { get; init; } = 1e-4;
}

/// <summary>The transmitter.</summary>
public sealed record TransmitterConfig : TerminalConfig
{
    /// <summary>The DAC's resolution in bits. Null is exact.</summary>
    [Range(2, 24)]
    public int? DacBits { get; init; }

    /// <summary>The DAC's own sample rate in GS/s, over which its rounding noise spreads. Null takes the simulation's.</summary>
    [Range(0, 1e6, MinimumIsExclusive = true)]
    public double? DacRateGHz { get; init; }

    /// <summary>Where the DAC clips I and Q, in dB above their RMS at the launch power. Null takes each block's largest value.</summary>
    [Range(-20, 60.0)]
    public double? DacClippingDb { get; init; }
}

/// <summary>How the receiver of a linear scheme undoes the fiber.</summary>
public enum Compensation
{
    /// <summary>Dispersion alone.</summary>
    Dispersion,

    /// <summary>Dispersion and the Kerr effect, by split steps through the link in reverse.</summary>
    BackPropagation,
}

/// <summary>How a receiver gets the carriers' symbols from a spectrum.</summary>
public enum CarrierDetection
{
    /// <summary>From the spectrum at each carrier's center.</summary>
    Centers,

    /// <summary>From the whole spectrum, weighed with each carrier's shape.</summary>
    Matched,

    /// <summary>From the matched filter's estimates, improved until their waveform is nearest to the one received.</summary>
    Fit,
}

/// <summary>The receiver.</summary>
public sealed record ReceiverConfig : TerminalConfig
{
    /// <summary>The ADC's resolution in bits. Null is exact.</summary>
    [Range(2, 24)]
    public int? AdcBits { get; init; }

    /// <summary>The ADC's own sample rate in GS/s, over which its rounding noise spreads. Null takes the simulation's.</summary>
    [Range(0, 1e6, MinimumIsExclusive = true)]
    public double? AdcRateGHz { get; init; }

    /// <summary>Where the ADC clips I and Q, in dB above their RMS at the launch power. Null takes each block's largest value.</summary>
    [Range(-20, 60.0)]
    public double? AdcClippingDb { get; init; }

    /// <summary>The f in MHz that turns the field as exp(+2πi f t): the signal lies that far below the local oscillator. Only its phase is tracked.</summary>
    [Range(-1e5, 1e5)]
    public double FrequencyOffsetMHz { get; init; }

    /// <summary>Adds noise until the OSNR, in 12.5 GHz and two polarizations of noise, is this many dB. Null adds none.</summary>
    [Range(-30, 100.0)]
    public double? OsnrDb { get; init; }

    /// <summary>The part of the frame around the burst that is demodulated, in ns. Null takes all, or the burst for OFDM read at the centers.</summary>
    [Range(0, 1e5, MinimumIsExclusive = true)]
    public double? WindowNs { get; init; }

    /// <summary>How carriers are read: at their centers alone, by a matched filter, which leaves out the guard's noise, or by fitting the waveform.</summary>
    public CarrierDetection Detection { get; init; }

    /// <summary>The rounds of the waveform fit. Each costs two inverse and two forward transforms a frame.</summary>
    [Range(1, 100)]
    public int FitRounds { get; init; } = 3;

    /// <summary>How the receiver of ofdm and nyquist undoes the fiber.</summary>
    public Compensation Compensation { get; init; }

    /// <summary>Whether to follow the carrier phase from frame to frame. Null does so when a laser has a linewidth or an offset.</summary>
    public bool? PhaseTracking { get; init; }

    /// <summary>While it tracks the phase, a simulated link sends a block of pilots after about this many frames, to find and mend slips.</summary>
    [Range(1, 4096)]
    public int PilotSpacingFrames { get; init; } = 64;

    /// <summary>Whether to equalize the carriers with weights learned from pilot frames.</summary>
    public bool Equalizer { get; init; }

    /// <summary>The odd number of neighboring carriers that the equalizer combines.</summary>
    [Range(1, 31)]
    public int EqualizerTaps { get; init; } = 1;

    /// <summary>The pilot frames that train the equalizer. They are sent first and not counted.</summary>
    [Range(1, 1_000_000)]
    public int TrainingFrames { get; init; } = 128;

    /// <summary>Whether to correct each soliton's symbol for how far its eigenvalue has strayed.</summary>
    public bool EigenvalueCorrection { get; init; }
}
