using System.CommandLine;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Pulses;

namespace Nft.Cli.Captures;

/// <summary>The flags with which <c>nft process</c> studies pulses that carry no data.</summary>
internal sealed class PulseFlags(Command command)
{
    private readonly NumberFlag period = new(command, "--period", "T", "Pulses without data: cut a frame every T, in s with --config and normalized without.");
    private readonly NumberFlag threshold = new(
        command, "--threshold", "SHARE", "Pulses without data: cut a frame wherever the power passes this share of its peak, such as 0.3.");
    private readonly NumberFlag window = new(command, "--window", "T", "The length of a pulse's frame. Default: the period, or nine times the pulse's width.");
    private readonly NumberFlag center = new(command, "--center", "T", "With --period, the time of one frame's center. Default: on the first pulses.");
    private readonly NumberFlag tolerance = new(command, "--tolerance", "E", "The error to allow in the pulses' transforms. Default: 1e-6.");

    /// <summary>Null if the recording is to be decoded instead.</summary>
    public PulseOptions? Read(ParseResult parsed, LinkConfig? config, int threads)
    {
        var (every, share) = (period.ReadPositive(parsed), threshold.ReadPositive(parsed));
        if (every is null && share is null)
        {
            // Decoding finds its own scale, so --scale without a config can only be meant for pulses.
            string? stray = Array.Find([window, center, tolerance], flag => flag.Read(parsed) is not null)?.Name
                ?? (config is null && parsed.GetResult("--scale") is not null ? "--scale" : null);
            return stray is not null
                ? throw new InvalidInputException($"{stray} is for pulses without data. Add --period or --threshold, or leave it out to decode.")
                : null;
        }

        ConfigRules.Refuse(every is not null && share is not null, $"--period and --threshold are two ways to cut frames. Give one of them.");
        ConfigRules.Refuse(share >= 1, $"--threshold is {share}, but it is a share of the peak power. Give a value between 0 and 1, such as 0.3.");
        ConfigRules.Refuse(every is null && center.Read(parsed) is not null, $"--center goes with --period. With --threshold each pulse is its frame's center.");
        var defaults = new PulseOptions();
        return new PulseOptions
        {
            Period = every,
            Center = center.Read(parsed),
            Threshold = share ?? defaults.Threshold,
            Window = window.ReadPositive(parsed),
            Tolerance = tolerance.ReadPositive(parsed) ?? defaults.Tolerance,
            Threads = threads,
        };
    }
}
