using Nft.Modem;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Hosting;

namespace Nft.Pipeline.Links;

/// <summary>Simulates fiber links, and gives their parts for use on their own.</summary>
public static class Link
{
    /// <summary>Sends the config's frames through its link. All figures but the times are the same for any number of threads.</summary>
    /// <param name="config">The link.</param>
    /// <param name="options">How to run it.</param>
    /// <param name="cancellation">Ends the run early. The result then holds the tally so far, and nothing is thrown.</param>
    /// <exception cref="InvalidInputException">The config is not valid.</exception>
    public static async Task<LinkResult> RunAsync(LinkConfig config, LinkOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(config);
        options ??= new LinkOptions();
        var setup = new LinkSetup(config) { Threads = RunContext.Check(options.Threads), Scheme = options.Scheme };
        return await RunAsync(setup, options.Progress, cancellation).ConfigureAwait(false);
    }

    /// <summary>The context in which a config's scheme launches its power. It costs some dozens of frames' inverse transforms.</summary>
    /// <exception cref="InvalidInputException">The config is not valid.</exception>
    public static SchemeContext Calibrate(LinkConfig config)
    {
        ArgumentNullException.ThrowIfNull(config);
        return new LinkPlan(new LinkDesign(config.Checked()), new RunContext(0, null, CancellationToken.None)).Scheme.Context;
    }

    /// <summary>The scheme that a config names. It has <see cref="ISchemeTraits"/>, and a nonlinear one is an <see cref="ISpectralScheme"/>.</summary>
    /// <param name="config">The link.</param>
    /// <param name="context">From <see cref="Calibrate"/>, or the one that a link of this config gives a scheme of your own.</param>
    /// <exception cref="InvalidInputException">
    /// The config is not valid, has a nonlinear scheme in two polarizations, or has other units or another frame than the context.
    /// </exception>
    public static IScheme CreateScheme(LinkConfig config, SchemeContext context)
    {
        ArgumentNullException.ThrowIfNull(config);
        ArgumentNullException.ThrowIfNull(context);
        var design = new LinkDesign(config.Checked());
        SchemeContext own = design.FirstContext(CancellationToken.None);
        ConfigRules.Refuse(
            context.Normalization != own.Normalization || context.Frame != own.Frame,
            $"The context has other units or another frame than the config's link. Take it from Link.Calibrate with the same config.");
        ConfigRules.Refuse(
            design.SchemeCopies < design.Polarizations,
            $"An IScheme has one polarization, but this scheme binds two together. Add stages to the link instead, or set modem.polarizations to 1.");
        return design.BuildScheme(context);
    }

    /// <summary>Sends one waveform through a config's fiber and amplifiers. Their noise, if the config has it on, follows from its seed.</summary>
    /// <param name="signal">In s and √W.</param>
    /// <param name="config">Only its fiber, its amplifier and its seed are used.</param>
    /// <param name="kilometers">How far; null is the whole link. An amplifier follows each whole span.</param>
    /// <param name="options">The tolerance, here relative to the signal's peak, and whether the signal is periodic.</param>
    /// <returns>The field in s and √W, on the same grid.</returns>
    /// <exception cref="InvalidInputException">The config or the distance is not valid.</exception>
    public static Signal Propagate(Signal signal, LinkConfig config, double? kilometers = null, SplitStepOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(signal);
        return PropagateField([signal], config, kilometers, options)[0];
    }

    /// <summary>As <see cref="Propagate"/> for two polarizations, with 8/9 of γ and the polarization-mode dispersion that the seed chooses.</summary>
    /// <exception cref="InvalidInputException">The config or the distance is not valid.</exception>
    public static DualSignal PropagateDual(DualSignal signal, LinkConfig config, double? kilometers = null, SplitStepOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(signal);
        Signal[] result = PropagateField([signal.X, signal.Y], config, kilometers, options);
        return new DualSignal(result[0], result[1]) { Diagnostics = result[0].Diagnostics };
    }

    internal static Task<LinkResult> RunAsync(LinkSetup setup, IProgress<LinkProgress>? progress, CancellationToken cancellation)
    {
        long bitErrors = 0;
        return LinkStream.RunAsync(setup, Report, cancellation);

        void Report(DecodedFrame frame)
        {
            bitErrors += frame.BitErrors;
            progress?.Report(new LinkProgress(frame.Number + 1, bitErrors));
        }
    }

    private static Signal[] PropagateField(Signal[] signal, LinkConfig config, double? kilometers, SplitStepOptions? options)
    {
        ArgumentNullException.ThrowIfNull(config);
        options ??= new SplitStepOptions();
        ConfigRules.Refuse(
            options is not { Loss: 0, ThirdOrderDispersion: 0, Nonlinearity: Nonlinearity.Focusing },
            $"The config's fiber sets the loss, the dispersion and the nonlinearity. Leave those of SplitStepOptions as they are.");
        return LinkPropagation.Run(signal, config.Checked(), kilometers, config.Amplifier.Noise, options);
    }
}

/// <summary>Options of <see cref="Link.RunAsync(LinkConfig, LinkOptions?, CancellationToken)"/>.</summary>
public sealed record LinkOptions
{
    /// <summary>The number of worker threads; 0 means one per core.</summary>
    public int Threads { get; init; }

    /// <summary>Told the counts so far after every frame.</summary>
    public IProgress<LinkProgress>? Progress { get; init; }

    /// <summary>
    /// Builds a scheme to use in place of the config's. It is called a few times, while the launch power is calibrated.
    /// The config's frame, launch power and sample rate still apply. With two polarizations it is run on each by itself.
    /// </summary>
    public Func<SchemeContext, IScheme>? Scheme { get; init; }
}

/// <summary>How far a run has come.</summary>
/// <param name="Frames">The frames counted.</param>
/// <param name="BitErrors">The bit errors in them.</param>
public readonly record struct LinkProgress(long Frames, long BitErrors);
