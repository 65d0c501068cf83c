using Nft.Fourier;
using Nft.Vectors;

namespace Nft.Pipeline.Recordings.Conditioning;

/// <summary>Filters a recording by overlap and save, in flat memory. The signal counts as zero beyond its ends.</summary>
internal sealed class Convolution
{
    private readonly Recording recording;
    private readonly Complex[] response;
    private readonly int half;
    private readonly Func<Complex, Complex, Complex>? combine;

    private Convolution(Recording recording, Complex[] taps, Func<Complex, Complex, Complex>? combine)
    {
        (this.recording, half, this.combine) = (recording, taps.Length / 2, combine);

        // At least two thirds of each transform are new samples.
        long fresh = Math.Min(Math.Max(2 * taps.Length, Recording.BlockLength), recording.Count);
        using var scratch = Scratch.Open();
        ComplexBuffer spectrum = scratch.Zeros(Fft.FastLength((int)fresh + taps.Length));
        spectrum.Slice(0, taps.Length).CopyFrom(taps);
        Fft.Forward(spectrum);
        response = spectrum.ToArray();
    }

    /// <summary>The recording through an odd number of taps, of which the middle one has no delay.</summary>
    /// <param name="recording">The samples.</param>
    /// <param name="step">What to tell the user.</param>
    /// <param name="taps">The impulse response.</param>
    /// <param name="combine">Makes the result from a sample and its filtered value. By default it is the filtered one.</param>
    public static Recording Apply(Recording recording, string? step, Complex[] taps, Func<Complex, Complex, Complex>? combine = null)
    {
        bool staysReal = recording.IsReal && Array.TrueForAll(taps, tap => tap.Imaginary == 0);
        combine ??= staysReal ? (_, filtered) => filtered.Real : null;
        return recording.Then(step, new Convolution(recording, taps, combine).Blocks) with { IsReal = staysReal };
    }

    private IEnumerable<ReadOnlyMemory<Complex>> Blocks()
    {
        // The window holds the samples of one block of results, and those within reach on both sides.
        Complex[] window = new Complex[response.Length], results = new Complex[response.Length - 2 * half];
        using IEnumerator<ReadOnlyMemory<Complex>> source = recording.Blocks().GetEnumerator();
        ReadOnlyMemory<Complex> pending = default;
        int filled = half;
        for (long left = recording.Count; left > 0; left -= results.Length)
        {
            while (filled < window.Length && (!pending.IsEmpty || source.MoveNext()))
            {
                pending = pending.IsEmpty ? source.Current : pending;
                int count = Math.Min(pending.Length, window.Length - filled);
                pending.Span[..count].CopyTo(window.AsSpan(filled));
                (pending, filled) = (pending[count..], filled + count);
            }

            window.AsSpan(filled).Clear();
            Filter(window, results);
            yield return results.AsMemory(0, (int)Math.Min(left, results.Length));
            window.AsSpan(results.Length).CopyTo(window);
            filled = 2 * half;
        }
    }

    private void Filter(Complex[] window, Complex[] results)
    {
        using var scratch = Scratch.Open();
        ComplexBuffer spectrum = scratch.Copy(window);
        Fft.Forward(spectrum);
        Elementwise.Multiply(spectrum, scratch.Copy(response), spectrum);
        Fft.Inverse(spectrum);
        spectrum.Slice(2 * half).CopyTo(results);
        for (int i = 0; combine is not null && i < results.Length; i++)
        {
            results[i] = combine(window[half + i], results[i]);
        }
    }
}
