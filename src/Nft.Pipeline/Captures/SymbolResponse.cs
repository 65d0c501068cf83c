using Nft.Modem.Schemes;
using Nft.Modem.Synchronization;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Captures;

/// <summary>What a delay does to each scheme's symbols.</summary>
internal static class SymbolResponse
{
    /// <summary>A tracker for a link's symbols, with delays in the link's samples.</summary>
    public static SymbolTracker CreateTracker(LinkPlan plan)
    {
        ModemConfig modem = plan.Config.Modem;
        var carriers = plan.Transmitter.Carriers;
        int continuous = modem.Scheme == SchemeKind.Eigenvalues ? 0 : modem.Carriers;
        double spacing = Math.PI * modem.CarrierSpacingGHz * 1e9 * plan.Physics.Normalization.TimeScaleSeconds;
        double middle = plan.IsLinearScheme ? continuous / 2 : (continuous - 1) / 2.0;

        // A delay τ multiplies b(λ), norming constants and residues by exp(-2iλτ), and the linear spectrum by exp(2iξτ).
        var perLambda = new Complex(0, (plan.IsLinearScheme ? 2 : -2) * plan.Context.Frame.Step);
        Complex[] response = [.. Enumerable.Range(0, carriers.Count).Select(k => perLambda * (k < continuous
            ? (k - middle) * spacing
            : new Complex(modem.Solitons.Eigenvalues[k - continuous].Re, modem.Solitons.Eigenvalues[k - continuous].Im)))];
        return new SymbolTracker(carriers, modem.Solitons.Keying == SolitonKeying.OnOff ? response[..continuous] : response);
    }
}
