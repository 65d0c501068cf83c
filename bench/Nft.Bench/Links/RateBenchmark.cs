using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using static System.FormattableString;

namespace Nft.Bench.Links;

/// <summary>What each technique gains on the link of configs/400g.jsonc, beside the linear schemes.</summary>
internal sealed class RateBenchmark : IBenchmark
{
    private const string Even = "modem.carrierWarp=0 ", Matched = "receiver.detection=matched ", Single = "modem.polarizations=1 ";
    private const string Long = "modem.carriers=448 modem.carrierSpacingGHz=0.125 ", Longest = "modem.carriers=560 modem.carrierSpacingGHz=0.1 ";
    private const string Nyquist = Even + Long + "modem.frameNs=8 modem.scheme=nyquist modem.rollOff=0.01 ";
    private const string Overlap = Even + "modem.overlap=true ", Backward = "receiver.compensation=back-propagation receiver.bandwidthGHz=112 ";

    /// <summary>Each is near its best power in dBm.</summary>
    private static readonly (string Name, double Power, string Settings)[] Links =
    [
        ("b, one polarization, read at the centers", -8, Single + Even + Longest + "modem.frameNs=13.7 receiver.detection=centers"),
        ("b, one polarization, matched filter", -7, Single + Even + Longest + Matched + "modem.frameNs=13.7"),
        ("b, one polarization, warped", -6, Single + Long + Matched + "modem.frameNs=9.85"),
        ("b, one polarization, warped and fitted", -5, Single + Long + "modem.frameNs=9.85"),
        ("b, two polarizations, warped", -3.5, Matched),
        ("b, two polarizations, warped and fitted: `400g`", -2.4, ""),
        ("b, two polarizations, overlapping bursts of 4 ns, fitted", -0.6, Overlap + "modem.carriers=224 modem.carrierSpacingGHz=0.25 modem.frameNs=4"),
        ("b, two polarizations, overlapping bursts of 2 ns, fitted", 1, Overlap + "modem.carriers=112 modem.carrierSpacingGHz=0.5 modem.frameNs=2"),
        ("two polarizations, OFDM without a guard", 1.5, Even + Long + "modem.frameNs=8 modem.scheme=ofdm"),
        ("two polarizations, Nyquist", 2, Nyquist),
        ("two polarizations, Nyquist, 256-QAM", 2, Nyquist + "modem.constellation=256qam"),
        ("two polarizations, Nyquist, 1024-QAM, back-propagation", 9, Nyquist + Backward + "modem.constellation=1024qam"),
    ];

    public string Name => "rates";

    public string Summary => "The rate of each scheme on the 56 GHz link. Takes the path of configs/400g.jsonc, and key.path=value settings.";

    public void Run(string[] arguments)
    {
        Console.WriteLine("| Link | Power, dBm | EVM, dB | Gb/s by GMI |\n| --- | --- | --- | --- |");
        foreach (var (name, power, settings) in Links)
        {
            string[] own = settings.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            var config = LinkConfig.Load(arguments[0], ["fec.rate=null", Invariant($"modem.launchPowerDbm={power}"), .. own, .. arguments[1..]]);

            // About 40,000 symbols fix the EVM to 0.05 dB.
            int frames = 40_000 / (config.Modem.Carriers * config.Modem.Polarizations);
            LinkResult result = Link.RunAsync(config with { Frames = frames }).GetAwaiter().GetResult();
            Console.WriteLine(Invariant($"| {name} | {power} | {result.EvmDb:0.0} | {result.GmiRateGbps:0} |"));
            result.Warnings.ToList().ForEach(Console.Error.WriteLine);
        }
    }
}
