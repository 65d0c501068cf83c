namespace Nft.Modem.Synchronization;

/// <summary>A Kalman filter for a value that changes by a nearly constant rate from frame to frame, and wanders as well.</summary>
internal struct Ramp(double value, double variance, double rateVariance, double wander)
{
    /// <summary>The rate wanders by this share of the value's wander, which lets it follow a slowly drifting laser or clock.</summary>
    private const double RateWander = 1e-4;

    private double covariance, rateVariance = rateVariance;

    public double Value { get; private set; } = value;

    public double Rate { get; private set; }

    public double Variance { get; private set; } = variance;

    /// <summary>Moves on by a frame.</summary>
    public void Predict()
    {
        Value += Rate;
        Variance += 2 * covariance + rateVariance + wander;
        covariance += rateVariance;
        rateVariance += RateWander * wander;
    }

    /// <summary>Takes in a measurement that lies <paramref name="surprise"/> above the value, with the inverse of its variance.</summary>
    public void Update(double surprise, double precision)
    {
        double weight = precision / (1 + precision * Variance);
        Value += weight * Variance * surprise;
        Rate += weight * covariance * surprise;
        rateVariance -= weight * covariance * covariance;
        covariance -= weight * Variance * covariance;
        Variance -= weight * Variance * Variance;
    }
}
