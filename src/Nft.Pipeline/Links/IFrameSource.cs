namespace Nft.Pipeline.Links;

/// <summary>Where a run's frames come from, up to their arrival at the receiver.</summary>
internal interface IFrameSource
{
    /// <summary>What the time taken by <see cref="Batches"/> is reported as; null if that only deals out work.</summary>
    string? Name { get; }

    /// <summary>The stages that fill each batch's field with what arrives.</summary>
    IEnumerable<BatchStage> Stages { get; }

    /// <summary>The frames that are still to be counted are about this many; 0 if that is not known.</summary>
    long ExpectedFrames { get; }

    /// <summary>The share of the time that frames of data take in a long run, beside pilots and preambles.</summary>
    double DataShare { get; }

    /// <summary>The batches in the order of time. After <paramref name="stop"/> it starts nothing new, but still settles what it has begun.</summary>
    IEnumerable<FrameBatch> Batches(CancellationToken stop);

    /// <summary>Sees each batch just before it is counted, and so what that carries of the source's own.</summary>
    void Observe(FrameBatch batch);

    /// <summary>What the source has against the frames counted so far.</summary>
    IEnumerable<string> Warnings(FrameCounter counter);

    /// <summary>The counter's result, with what only the source knows. It is canceled if the source was stopped early.</summary>
    LinkResult Describe(FrameCounter counter);
}
