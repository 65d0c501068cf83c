using Nft.Modem;

namespace Nft.Pipeline.Configuration;

/// <summary>The rules between keys that hold whatever a config is used for. Whether its frames can be built is left to the link.</summary>
internal static class ConfigRules
{
    private const int MaxEigenvalues = 256;

    public static void Check(LinkConfig config)
    {
        Refuse(
            config.Fiber is { Beta2Ps2PerKm: not null, DispersionPsPerNmKm: not null },
            $"fiber.beta2Ps2PerKm and fiber.dispersionPsPerNmKm both give the dispersion. Set one of them to null.");
        double spanLoss = config.Fiber.SpanKm * config.Fiber.LossProfileDbPerKm.DefaultIfEmpty(config.Fiber.LossDbPerKm).Average();
        Refuse(
            spanLoss > 300 && config.Amplifier.Kind != AmplifierKind.Distributed,
            $"A span loses {spanLoss:0} dB, which no amplifier makes up. Check fiber.spanKm and fiber.lossDbPerKm.");

        CheckConstellation(config.Modem.Constellation, "modem.constellation");
        CheckConstellation(config.Modem.Solitons.Constellation, "modem.solitons.constellation");
        var eigenvalues = config.Modem.Solitons.Eigenvalues;
        Refuse(
            eigenvalues.Length is 0 or > MaxEigenvalues,
            $"modem.solitons.eigenvalues has {eigenvalues.Length} entries. List from 1 to {MaxEigenvalues}.");
        Refuse(
            eigenvalues.DistinctBy(eigenvalue => (eigenvalue.Re, eigenvalue.Im)).Count() < eigenvalues.Length,
            $"modem.solitons.eigenvalues lists an eigenvalue twice. Make them all differ.");

        Refuse(config.Fec is { Rate: not null, Alist: not null }, $"fec.rate and fec.alist both give the code. Set one of them to null.");
        Refuse(config.Fec.Alist?.Trim() == "", $"fec.alist is empty. Give the path of a parity-check matrix, or null.");

        ReceiverConfig receiver = config.Receiver;
        Refuse(receiver.EqualizerTaps % 2 == 0, $"receiver.equalizerTaps is {receiver.EqualizerTaps}, but it must be odd.");
        Refuse(
            receiver.Equalizer && receiver.TrainingFrames < 2 * receiver.EqualizerTaps,
            $"receiver.trainingFrames is {receiver.TrainingFrames}, too few for the equalizer. Use at least {2 * receiver.EqualizerTaps}.");
    }

    public static void Refuse(bool broken, FormattableString message)
    {
        if (broken)
        {
            throw new InvalidInputException(FormattableString.Invariant(message));
        }
    }

    private static void CheckConstellation(string? name, string key)
    {
        try
        {
            _ = name is null ? null : Constellation.Parse(name);
        }
        catch (InvalidInputException problem)
        {
            throw new InvalidInputException($"{key}: {problem.Message}", problem);
        }
    }
}
