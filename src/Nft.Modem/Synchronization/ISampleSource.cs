namespace Nft.Modem.Synchronization;

/// <summary>The samples of a capture, which may be too many to hold and may still be arriving. Reads are cheap as long as they move forward.</summary>
internal interface ISampleSource
{
    /// <summary>The lesser of <paramref name="wanted"/> and the capture's length. It waits until that is known.</summary>
    long Available(long wanted);

    /// <summary>Fills <paramref name="target"/> from sample <paramref name="start"/> on. The range is <see cref="Available"/>.</summary>
    void Read(long start, Span<Complex> target);
}
