namespace Nft.Modem.Synchronization;

/// <summary>The samples of a capture, which may be too many to hold. Reads are cheap as long as they move forward.</summary>
internal interface ISampleSource
{
    long Count { get; }

    /// <summary>Fills <paramref name="target"/> from sample <paramref name="start"/> on. The range lies within the capture.</summary>
    void Read(long start, Span<Complex> target);
}
