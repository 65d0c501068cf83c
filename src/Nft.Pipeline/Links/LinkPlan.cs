using System.Collections.Concurrent;
using Nft.Fiber;
using Nft.Pipeline.Configuration;

namespace Nft.Pipeline.Links;

/// <summary>Everything about a link that is settled before its first frame: its design, the launch power and the split steps.</summary>
internal sealed class LinkPlan
{
    private readonly Lazy<StepPlan> steps;
    private readonly ConcurrentDictionary<int, FiberLine> lines = [];

    /// <summary>Calibrates the launch power, which costs some dozens of frames' inverse transforms.</summary>
    public LinkPlan(LinkDesign design, RunContext run)
    {
        (Design, Run) = (design, run);
        var calibration = PowerCalibration.Run(design, run);
        Transmitter = calibration.Transmitter;
        Sample = Fields.ReadAround(calibration.Sample, 0, design.Layout.BlockSamples);
        steps = new(() => StepPlan.Choose(design.Config.Channel, design.Physics, design.Layout.TimeStep, Sample, run));
    }

    public LinkDesign Design { get; }

    public RunContext Run { get; }

    public Transmitter Transmitter { get; }

    public LinkScheme Scheme => Transmitter.Scheme;

    /// <summary>A block of typical frames as launched, in √W.</summary>
    public Complex[][] Sample { get; }

    /// <summary>Chosen on first use.</summary>
    public StepPlan Steps => steps.Value;

    /// <summary>Throws whatever a run would for a config's own scheme, without computing a frame.</summary>
    public static void Validate(LinkConfig config) => _ = new LinkDesign(config);

    /// <summary>The fiber as the link's ends know it, prepared for periodic streams of a length.</summary>
    public FiberLine Fiber(int length) => lines.GetOrAdd(length, _ => Prepare(Design.Physics.Fiber, length));

    /// <summary>Any model of the link's fiber, prepared with the link's steps.</summary>
    public FiberLine Prepare(FiberModel fiber, int length) => new(fiber, Design.Physics.LengthKm, length, Design.Layout.TimeStep, Steps.StepsPerSpan);

    /// <summary>The scheme for a fiber that seems to run backward. It launches the same frames.</summary>
    public LinkScheme BuildReversedScheme() =>
        new(Design, Scheme.Context with { Distance = -Scheme.Context.Distance, Precompensation = -Scheme.Context.Precompensation });
}
