using Nft.Modem.Recovery;
using Nft.Pipeline.Streaming;

namespace Nft.Pipeline.Links;

/// <summary>Neighboring frames that go from stage to stage together, since filters and the fiber reach across frames.</summary>
internal class FrameBatch
{
    /// <summary>In the order of time. A stage that needs hindsight takes frames out, and puts them into a later batch.</summary>
    public List<LinkFrame> Frames { get; init; } = [];

    /// <summary>Each polarization's stream in √W, taken as periodic. From launch to arrival, each frame's samples are a part of it.</summary>
    public Complex[][] Field { get; set; } = [];

    /// <summary>The samples after which the frames repeat, if the field holds them more than once.</summary>
    public int? Period { get; set; }

    /// <summary>What the receiver takes the channel to have done to the polarizations, and undoes; null if there is nothing to undo.</summary>
    public JonesResponse? Polarization { get; set; }

    /// <summary>Whether it brings the last frames that those held back for tracking wait for.</summary>
    public bool Settles { get; init; }

    /// <summary>Whether the transmitter launched the conjugate of its pattern, so that the fiber seems to run backward.</summary>
    public bool IsReversed { get; init; }

    /// <summary>What the receiver has met up to and with this batch, if it settles.</summary>
    public RecoveryTotals? Recovery { get; set; }

    /// <summary>The share of the source that has been used with it, from 0 to 1; null if its length is not known.</summary>
    public double? Share { get; init; }
}

/// <summary>The running counts of the receiver's stage that takes frames in order.</summary>
/// <param name="PilotFrames">The pilot frames that it has learned from.</param>
/// <param name="Slips">The slips of the phase that it has mended.</param>
/// <param name="DarkFrames">The frames of data that it has dropped, since the signal was off.</param>
/// <param name="Stretch">By what share the capture's samples per frame exceed those that were cut.</param>
internal readonly record struct RecoveryTotals(long PilotFrames, long Slips, long DarkFrames, double Stretch);

/// <summary>A stage of a link.</summary>
/// <param name="Total">The name under which its time adds up with that of its neighbors.</param>
/// <param name="Name">Its own name.</param>
/// <param name="Run">Does the work, in place.</param>
/// <param name="InOrder">Whether it takes one batch at a time, in the source's order.</param>
internal sealed record BatchStage(string Total, string Name, Action<FrameBatch> Run, bool InOrder = false) : Stage<FrameBatch>(Name, Run, InOrder)
{
    /// <summary>What callers know it as, if they can add stages after it.</summary>
    public LinkStage? Place { get; init; }

    /// <summary>A stage that callers know, named as they know it.</summary>
    public static BatchStage At(LinkStage place, string total, Action<FrameBatch> run, bool inOrder = false) =>
        new(total, NameOf(place), run, inOrder) { Place = place };

    public static string NameOf(LinkStage place) => System.Text.Json.JsonNamingPolicy.CamelCase.ConvertName(place.ToString());

    public static Action<FrameBatch> EachFrame(Action<LinkFrame> run) => batch => batch.Frames.ForEach(run);
}
