using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;
using Nft.Pipeline.Recordings.Text;

namespace Nft.Pipeline.Recordings;

/// <summary>
/// A file for a waveform generator. Besides the usual formats it may be bare I,Q text, or signed codes with the channels in turn and the
/// low byte first. Neither holds times.
/// </summary>
internal sealed class GeneratorFile
{
    private static readonly string[] BareExtensions = [".txt", ".bin", ".cs8", ".cs16"];

    private readonly string path, extension;
    private readonly int? codeBits;
    private readonly bool isBareText;

    /// <summary>Refuses, before any work is done, an output that cannot be written or that is one of the inputs.</summary>
    /// <param name="path">The file. The extensions .txt, .cs8 and .cs16 need no further option.</param>
    /// <param name="codeBits">8 or 16, to round the samples to codes.</param>
    /// <param name="isBare">Whether a .csv file is to have neither header nor times.</param>
    /// <param name="inputs">The files that must not be written over.</param>
    public GeneratorFile(string path, int? codeBits, bool isBare, params string?[] inputs)
    {
        extension = OutputFile.RequireExtension(path, "waveform", [.. RecordingFormats.Writable, .. BareExtensions]);
        WaveformFile.RequireDistinct(path, inputs);
        int? implied = extension switch { ".cs8" => 8, ".cs16" => 16, _ => null };
        (this.path, this.codeBits, isBareText) = (path, codeBits ?? implied, extension == ".txt" || (isBare && extension == ".csv"));
        string? problem = this.codeBits != (implied ?? this.codeBits) ? $"the extension means codes of {implied} bits, not {codeBits}."
            : extension == ".bin" && codeBits is null ? "a .bin file holds codes. Give --codes 8 or --codes 16."
            : isBare && !isBareText && !BareExtensions.Contains(extension) ? "--bare is for text. Name the file .csv or .txt."
            : null;
        if (problem is not null)
        {
            throw new InvalidInputException($"{path}: {problem}");
        }
    }

    /// <summary>The largest code of either sign; null if the samples are not rounded.</summary>
    public int? LargestCode => (1 << (codeBits - 1)) - 1;

    /// <summary>Writes a signal that has been scaled to within <see cref="LargestCode"/>.</summary>
    public void Write(Recording recording)
    {
        if (LargestCode is { } largest)
        {
            // Adding 0 turns -0 into 0, which is all that some generators parse.
            double Code(double value) => Math.Abs(value) <= largest ? Math.Round(value) + 0.0 : throw new ArgumentOutOfRangeException(nameof(recording));
            recording = recording.Each(mode => Conditioning.Conditioner.Map(mode, null, (sample, _) => new Complex(Code(sample.Real), Code(sample.Imaginary))));
        }

        if (isBareText)
        {
            AtomicFile.Write(path, stream => CsvWriter.Write(stream, recording, isBare: true));
        }
        else if (BareExtensions.Contains(extension))
        {
            AtomicFile.Write(path, codeBits == 8 ? stream => WriteCodes<sbyte>(stream, recording) : stream => WriteCodes<short>(stream, recording));
        }
        else
        {
            WaveformFile.Write(path, recording);
        }
    }

    private static void WriteCodes<T>(Stream stream, Recording recording)
        where T : unmanaged, IBinaryInteger<T>
    {
        foreach (ReadOnlyMemory<Complex> block in recording.Rows())
        {
            var codes = new T[2 * block.Length];
            for (int i = 0; i < block.Length; i++)
            {
                (codes[2 * i], codes[2 * i + 1]) = (T.CreateChecked(block.Span[i].Real), T.CreateChecked(block.Span[i].Imaginary));
            }

            LittleEndian.Write<T>(stream, codes);
        }
    }
}
