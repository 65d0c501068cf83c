using Nft.Fiber;
using Nft.Modem;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>Everything about a link that is settled before its first frame: units, sampling, scheme, power and split steps.</summary>
internal sealed class LinkPlan
{
    private readonly Lazy<StepPlan> steps;

    /// <summary>Checks the config and calibrates the launch power, which costs some dozens of frames' inverse transforms.</summary>
    /// <param name="config">The link.</param>
    /// <param name="customScheme">Replaces the config's scheme, unless null.</param>
    /// <param name="cancellation">Stops this call, and later the transmitter's and the receiver's work.</param>
    public LinkPlan(LinkConfig config, Func<SchemeContext, IScheme>? customScheme, CancellationToken cancellation)
    {
        (Config, Cancellation) = (config.Checked(), cancellation);
        Physics = new LinkPhysics(Config);
        Layout = new FrameLayout(Config, Physics);
        IsLinearScheme = customScheme is null && Config.Modem.Scheme == SchemeKind.Ofdm;
        Func<SchemeContext, IScheme> scheme = customScheme ?? SchemeCatalog.Choose(Config, Physics, Layout);
        var calibration = PowerCalibration.Run(Layout, Physics.LaunchPower, FirstContext(), Build);
        (Transmitter, Context) = (calibration.Transmitter, calibration.Context);
        steps = new(() => StepPlan.Choose(Config.Channel, Physics, Layout.TimeStep, calibration.Sample.AsMemory(0, Layout.BlockSamples), cancellation));
        Receiver = new Receiver(this);

        Transmitter Build(SchemeContext context, double gain) => scheme(context) is { Carriers.Count: > 0 } built
            ? new Transmitter(Config, Physics, Layout, built, IsLinearScheme, gain)
            : throw new InvalidInputException("The scheme has no carriers. IScheme.Carriers needs one constellation for each symbol in a frame.");
    }

    public LinkConfig Config { get; }

    public CancellationToken Cancellation { get; }

    public LinkPhysics Physics { get; }

    public FrameLayout Layout { get; }

    /// <summary>Whether dispersion is undone on the stream, outside the scheme.</summary>
    public bool IsLinearScheme { get; }

    public SchemeContext Context { get; }

    public Transmitter Transmitter { get; }

    public Receiver Receiver { get; }

    /// <summary>Chosen on first use.</summary>
    public StepPlan Steps => steps.Value;

    /// <summary>Throws whatever the constructor would for a config's own scheme, without computing a frame.</summary>
    public static void Validate(LinkConfig config)
    {
        var physics = new LinkPhysics(config);
        _ = SchemeCatalog.Choose(config, physics, new FrameLayout(config, physics));
    }

    /// <summary>The link's fiber, prepared for periodic streams of a length.</summary>
    public FiberLine CreateLine(int length) => new(Physics.Fiber, Physics.LengthKm, length, Layout.TimeStep, Steps.StepsPerSpan);

    private SchemeContext FirstContext()
    {
        Normalization units = Physics.Normalization;

        // Left to choose, the inverse would spend up to a second on a hard frame for digits that no link can show.
        TransformMethod synthesis = Config.Transmitter.Method == TransformMethod.Auto ? TransformMethod.Fast : Config.Transmitter.Method;
        return new SchemeContext
        {
            Frame = units.ToNormalized(Layout.Times),
            Normalization = units,
            Distance = units.ToNormalizedDistance(Physics.LengthKm),
            Energy = Physics.LaunchPower * Layout.Duration / (units.PowerScaleWatts * units.TimeScaleSeconds),
            Precompensation = Config.Modem.Precompensation,
            Inverse = new() { Method = synthesis, Tolerance = Config.Transmitter.Tolerance, Threads = 1, Cancellation = Cancellation },
            Forward = new()
            {
                Method = Config.Receiver.Method,
                Tolerance = Config.Receiver.Tolerance,
                Threads = 1,
                Cancellation = Cancellation,
                Nonlinearity = units.Nonlinearity,
            },
        };
    }
}
