using Nft.Pipeline.Links;
using static System.FormattableString;

namespace Nft.Pipeline.Captures;

/// <summary>
/// What synchronization has found up to some place in a capture. It travels ahead of the frames from there, so that a result never
/// depends on how far the source had run ahead of the count.
/// </summary>
internal sealed class CaptureFindings : FrameBatch
{
    public required AnchorAverage Preambles { get; init; }

    /// <summary>The capture's samples per sample of the link, if the preambles' spacing has told it.</summary>
    public required double? MeasuredStep { get; init; }

    /// <summary>How often the next preamble was not one period on.</summary>
    public required int Breaks { get; init; }

    /// <summary>The largest delay in s to be feared where tracking cannot see it; null if it is harmless.</summary>
    public required double? UnseenDelay { get; init; }

    public required double ClippedShare { get; init; }

    /// <summary>The warnings that others have already put into words.</summary>
    public required string[] Remarks { get; init; }

    public IEnumerable<string> Warnings()
    {
        foreach (string remark in Remarks)
        {
            yield return remark;
        }

        if (IsReversed)
        {
            yield return "The transmitter launched the pattern's conjugate, so precompensation added to the dispersion. "
                + "Swap I and Q at the generator for the link as designed.";
        }

        if (Breaks > 0)
        {
            yield return $"In {Breaks} places the next preamble is not one period on, so some frames may be left out. "
                + "The recording has gaps or fades, or the generator pauses between periods.";
        }

        if (UnseenDelay is { } delay)
        {
            yield return Invariant($"One preamble fixes the clock so roughly that far frames may be cut {delay * 1e12:0} ps out of place, ")
                + "and the scheme's symbols do not show it. Record two periods, or transmit fewer frames.";
        }
    }
}
