namespace Nft.Modem.Recovery;

/// <summary>A Kalman filter for a value that changes by a nearly constant rate from frame to frame, and wanders as well.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Variance">Its variance.</param>
/// <param name="RateVariance">The variance of <see cref="Rate"/>.</param>
/// <param name="Wander">The variance of the random step that the value takes each frame.</param>
internal readonly record struct DriftFilter(double Value, double Variance, double RateVariance, double Wander)
{
    /// <summary>The rate wanders by this share of the value's wander, which lets it follow a slowly drifting laser or clock.</summary>
    private const double RateWander = 1e-4;

    /// <summary>The change of the value from frame to frame.</summary>
    public double Rate { get; init; }

    private double Covariance { get; init; }

    /// <summary>The prediction for the next frame.</summary>
    public DriftFilter Next() => this with
    {
        Value = Value + Rate,
        Variance = Variance + 2 * Covariance + RateVariance + Wander,
        Covariance = Covariance + RateVariance,
        RateVariance = RateVariance + RateWander * Wander,
    };

    /// <summary>After a measurement, given with the inverse of its variance.</summary>
    public DriftFilter Given(double measured, double precision)
    {
        double weight = precision / (1 + precision * Variance), kept = 1 / (1 + precision * Variance);
        return this with
        {
            Value = Value + weight * Variance * (measured - Value),
            Rate = Rate + weight * Covariance * (measured - Value),
            Variance = kept * Variance,
            Covariance = kept * Covariance,
            RateVariance = RateVariance - weight * Covariance * Covariance,
        };
    }

    /// <summary>With hindsight, from the next frame's final estimate: one step of Rauch, Tung and Striebel's smoother.</summary>
    public DriftFilter Before(DriftFilter later)
    {
        DriftFilter next = Next();
        double determinant = next.Variance * next.RateVariance - next.Covariance * next.Covariance;
        var (a, b) = Gain(Variance + Covariance, Covariance);
        var (c, d) = Gain(Covariance + RateVariance, RateVariance);
        double value = later.Value - next.Value, rate = later.Rate - next.Rate;
        double p = later.Variance - next.Variance, q = later.Covariance - next.Covariance, r = later.RateVariance - next.RateVariance;
        return this with
        {
            Value = Value + a * value + b * rate,
            Rate = Rate + c * value + d * rate,
            Variance = Variance + a * a * p + 2 * a * b * q + b * b * r,
            Covariance = Covariance + a * c * p + (a * d + b * c) * q + b * d * r,
            RateVariance = RateVariance + c * c * p + 2 * c * d * q + d * d * r,
        };

        (double, double) Gain(double withValue, double withRate) => (
            (withValue * next.RateVariance - withRate * next.Covariance) / determinant,
            (withRate * next.Variance - withValue * next.Covariance) / determinant);
    }
}
