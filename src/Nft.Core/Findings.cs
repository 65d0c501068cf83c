using System.Diagnostics;

namespace Nft;

/// <summary>Sums the errors of one transform, and names the causes if the sum misses the tolerance.</summary>
internal sealed class Findings(double tolerance)
{
    private readonly List<Warning> warnings = [];
    private readonly List<Suspect> suspects = [];
    private double error;
    private string limit = "This is the best that double precision and the method allow for this input; ask for less.";

    public double Tolerance => tolerance;

    /// <summary>An error of the method itself.</summary>
    public void Add(double amount) => error += double.IsNaN(amount) ? double.PositiveInfinity : amount;

    /// <summary>An error with a cause, which is named if it is a real share of a missed tolerance.</summary>
    public void Add(double amount, WarningCause cause, string message)
    {
        Add(amount);
        suspects.Add(new(amount, new(cause, message)));
    }

    /// <summary>Trouble that is named whatever the error.</summary>
    public void Warn(WarningCause cause, FormattableString trouble, string advice) =>
        warnings.Add(new(cause, $"{FormattableString.Invariant(trouble)} {advice}".TrimEnd()));

    /// <summary>What to say if the tolerance is missed and no cause is named.</summary>
    public void Explain(FormattableString reason) => limit = FormattableString.Invariant(reason);

    public Diagnostics ToDiagnostics(TransformMethod method, EnergySplit? energy, long startTimestamp)
    {
        if (error > tolerance)
        {
            int named = warnings.Count;
            foreach (Suspect suspect in suspects)
            {
                if (!(suspect.Amount < Math.Max(tolerance / 4, error / 100)) && !warnings.Exists(warning => warning.Cause == suspect.Warning.Cause))
                {
                    warnings.Add(suspect.Warning);
                }
            }

            string reason = warnings.Count > named ? "" : limit;
            Warn(WarningCause.ToleranceNotReached, $"The tolerance {tolerance:0.#e0} was not reached: the estimated error is {error:0.#e0}.", reason);
        }

        return new Diagnostics(method == TransformMethod.Spps ? "spps" : "fast", Math.Min(error, double.MaxValue))
        {
            Energy = energy,
            Warnings = [.. warnings],
            Seconds = Stopwatch.GetElapsedTime(startTimestamp).TotalSeconds,
        };
    }

    private sealed record Suspect(double Amount, Warning Warning);
}
