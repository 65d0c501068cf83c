using Nft.Fiber;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;
using Nft.Vectors;

namespace Nft.Pipeline.Captures;

/// <summary>
/// Lets a receiver decode a pattern that was launched at another power than it was made for. Scaling does not commute with a nonlinear
/// fiber, so the field goes back through the fiber at its real power and forward at the pattern's. That fiber is the lossless one that
/// the transforms assume, so the receiver gains no knowledge of the link that they lack.
/// </summary>
internal sealed class PowerChange
{
    private readonly Lazy<FiberLine> line;
    private readonly double gain;
    private readonly CancellationToken cancellation;

    /// <summary>Prepares for periodic fields of a length.</summary>
    public PowerChange(LinkPlan plan, int length)
    {
        line = new(() => plan.Prepare(plan.Design.Physics.Fiber.PathAveraged(), length));
        (gain, cancellation) = (Gain(plan.Design), plan.Run.Cancellation);
    }

    /// <summary>The launched field over the pattern's.</summary>
    public static double Gain(LinkDesign design) =>
        design.Config.Capture.LaunchPowerDbm is { } dbm ? Math.Pow(10, (dbm - LinkPhysics.ToDbm(design.Physics.LaunchPower)) / 20) : 1;

    /// <summary>A receiver that undoes only dispersion is the same at any power.</summary>
    public static bool IsNeeded(LinkPlan plan) => Math.Abs(Gain(plan.Design) - 1) > 1e-9
        && (!plan.Scheme.Traits.IsLinear || plan.Design.Config.Receiver.Compensation == Compensation.BackPropagation);

    /// <summary>Turns a received field, scaled to the pattern's power, into what would have arrived had it been launched so.</summary>
    /// <param name="field">Each polarization in √W.</param>
    /// <param name="isConjugate">Whether it is the conjugate of what was in the fiber.</param>
    public void Apply(ComplexBuffer[] field, bool isConjugate)
    {
        Conjugate();
        field.Scale(gain);
        line.Value.BackPropagate(field, cancellation);
        field.Scale(1 / gain);
        line.Value.Propagate(field, null, null, cancellation);
        Conjugate();

        void Conjugate()
        {
            if (isConjugate)
            {
                field.ForEach(Elementwise.Conjugate);
            }
        }
    }
}
