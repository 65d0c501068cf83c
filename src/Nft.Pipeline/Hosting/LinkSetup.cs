using System.Collections.Immutable;
using Nft.Modem;
using Nft.Pipeline.Captures;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Links;

namespace Nft.Pipeline.Hosting;

/// <summary>A stage of the caller's, and the built-in one that it follows.</summary>
internal sealed record AddedStage(LinkStage After, BatchStage Stage);

/// <summary>All that is chosen about a run besides its config.</summary>
internal sealed record LinkSetup(LinkConfig Config)
{
    /// <summary>0 means one per core.</summary>
    public int Threads { get; init; }

    public Func<SchemeContext, IScheme>? Scheme { get; init; }

    public PayloadBits? Payload { get; init; }

    /// <summary>Opens the capture to decode; null simulates the link.</summary>
    public Func<LinkConfig, SampleFeed>? Capture { get; init; }

    public ImmutableList<AddedStage> Stages { get; init; } = [];

    public string? SavePath { get; init; }

    public SavedParts SavedParts { get; init; }

    /// <summary>Told the share done of each phase of the setup, and its name.</summary>
    public Action<double, string>? Status { get; init; }

    /// <summary>Sees each frame that a run without a host reads.</summary>
    public Action<DecodedFrame>? Reader { get; init; }

    /// <summary>Told the share of a recording that has been decoded.</summary>
    public Action<double>? Progress { get; init; }
}
