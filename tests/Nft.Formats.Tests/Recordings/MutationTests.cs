using Nft.Pipeline.Recordings;
using Nft.Pipeline.Recordings.Arrays;
using Nft.Pipeline.Recordings.Hdf5;
using Nft.Pipeline.Spectra;
using Nft.Pipeline.Tests.Files;
using Nft.Pipeline.Tests.Spectra;
using static Nft.Pipeline.Tests.Recordings.Made;

namespace Nft.Pipeline.Tests.Recordings;

/// <summary>Whatever happens to a file, its reader gives a valid result or a message, and allocates little.</summary>
public sealed class MutationTests : ScratchFiles
{
    private const long MostAllocated = 16 << 20;

    private static readonly ReadOptions Timed = new() { SampleRate = 1 };

    [Theory]
    [InlineData("ours.csv")]
    [InlineData("scope.csv")]
    [InlineData("ours.npy")]
    [InlineData("records.npy")]
    [InlineData("ours.npz")]
    [InlineData("deflated.npz")]
    [InlineData("ours.mat")]
    [InlineData("struct.mat")]
    [InlineData("deflated.mat")]
    [InlineData("ours.sigmf-meta")]
    [InlineData("ours.sigmf-data")]
    [InlineData("ours.sigmf")]
    [InlineData("plain.h5")]
    [InlineData("chunked.h5")]
    [InlineData("scope.bin")]
    [InlineData("scope.trc")]
    [InlineData("scope.wfm")]
    [InlineData("scope.isf")]
    [InlineData("export.Wfm.bin")]
    [InlineData("export.bin")]
    [InlineData("octave.txt")]
    [InlineData("pandas.csv")]
    public void Waveforms(string name)
    {
        var mat = new MadeMat('<');
        byte[] nested = mat.Struct("s", ("fs", mat.Matrix("", 1, [8])), ("y", mat.Matrix("", 1, I, Q)));
        if (name.StartsWith("ours", StringComparison.Ordinal))
        {
            WaveformFile.Write(PathOf(name), Signal.FromFunction(new Grid(-1, 1, 9), t => t));
        }

        var export = MadeScopes.RohdeSchwarz("<i2", (I, Q));
        Save("export.bin", export.Header);
        Save("export.Wfm.bin", export.Data);
        byte[] original = name switch
        {
            "scope.csv" => [.. "Points: 3\nX,CH1 (mV),q,Start,Increment,\nSequence,Volt,Volt,-2,0.125,\n0,\"1.5\",2,\n1,-3e-2,4,\n2,5,6,\n"u8],
            "records.npy" => Npy("[('t', '<f8'), ('q', '<c16')]", "40,", Pack("<f8", Weave(Times, I, Q))),
            "deflated.npz" => Npz(("t", Vector(Times)), ("q", Vector(I))),
            "struct.mat" => mat.File(nested),
            "deflated.mat" => mat.File(mat.Compressed(nested)),
            "plain.h5" => Infiniium(null),
            "chunked.h5" => Infiniium(16),
            "scope.bin" => Keysight(("1", 0, I), ("2", 0, Q)),
            "scope.trc" => LeCroy('<', 2, I),
            "scope.wfm" => MadeScopes.Wfm(3, '<', "", I),
            "scope.isf" => MadeScopes.Isf(">i2", "Y", I),
            "octave.txt" => System.Text.Encoding.ASCII.GetBytes(ArrayChoiceTests.OctaveText()),
            "pandas.csv" => [.. "0,1,2\n1.0,0.5,2.0\n1.5,3.0,4.0\n2.0,5.0,-6.0\n2.5,1.0,1.0\n"u8],
            _ => File.ReadAllBytes(PathOf(name)),
        };
        Mutate(name, original, path => WaveformFile.Read(path));

        // Text can be cut between rows, and a tar archive in its padding, without leaving a trace.
        for (int length = 0; length < original.Length - 2 && Path.GetExtension(name) is not (".csv" or ".txt" or ".sigmf"); length += 7)
        {
            AssertRefused(() => WaveformFile.Read(Save(name, original[..length])), name.Split('.')[0]);
        }
    }

    [Fact]
    public void AWfmFileGivesItsOwnSamplesOrAnError()
    {
        var second = new ReadOptions { Segment = 2 };
        Mutate("frames.wfm", MadeScopes.Wfm(3, '>', "", I, Q), path => Assert.Equal(Q, WaveformFile.Read(path, second).Samples.Select(sample => sample.Real)));
    }

    [Fact]
    public void AnLzfChunkGivesItsSizeOrAnError()
    {
        // A run of 32 literal bytes, then copies: short, overlapping, longest, and from more than 256 bytes back.
        byte[] literal = [.. Enumerable.Range(1, 32).Select(k => (byte)k)];
        byte[] stored = [31, .. literal, 6 << 5, 31, 1 << 5, 0, 7 << 5, 255, 0, 2 << 5 | 1, 50, 0, 99];
        byte[] plain = [.. literal, .. literal[..8], .. Enumerable.Repeat((byte)8, 3 + 264), .. literal[..4], 99];
        byte[] Expand(string path) => Lzf.Expand(() => ByteSource.Plain(path), new FileInfo(path).Length, plain.Length);
        Assert.Equal(plain, Expand(Save("chunk", stored)));
        Mutate("chunk", stored, path => Assert.Equal(plain.Length, Expand(path).Length));
        for (int length = 0; length < stored.Length; length++)
        {
            AssertRefused(() => Expand(Save("chunk", stored[..length])), "byte", "LZF");
        }
    }

    [Theory]
    [InlineData("a.json")]
    [InlineData("a.mat")]
    [InlineData("a.csv")]
    public void Spectra(string name)
    {
        SpectrumFile.Write(PathOf(name), SpectrumFileTests.Full, new PhysicalScales(1e-9, 1e-3));
        Mutate(name, File.ReadAllBytes(PathOf(name)), path => SpectrumFile.Read(path));
    }

    [Fact]
    public void HugeClaimsAreRefusedWithoutAllocating()
    {
        var mat = new MadeMat('<');
        const int Many = 1 << 28;
        byte[] matrix = Pack("<u4", 14, 48 + 8.0 * Many, 6, 8, 6, 0, 5, 8, Many, 1, 0x10001, 'q', 9, 8.0 * Many);
        (string Name, byte[] Bytes)[] files =
        [
            ("shape.npy", Npy("'<c16'", "4294967296, 4294967296", new byte[64])),
            ("header.npy", [0x93, .. "NUMPY"u8, 2, 0, .. Pack("<u4", int.MaxValue)]),
            ("long.npz", Npz(("q", Npy("'|i1'", $"{Limits.Samples + 1},", new byte[Limits.Samples + 1])))),
            ("plain.mat", mat.File(matrix)),
            ("deflated.mat", mat.File(mat.Compressed([.. matrix, .. new byte[1 << 20]]))),
            ("name.mat", mat.File(mat.Compressed([.. Pack("<u4", 14, 1 << 25, 6, 8, 6, 0, 5, 8, 1, 1, 1, 1 << 24), .. new byte[1 << 25]]))),
            ("long.txt", System.Text.Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat("1\n", Limits.Samples + 1)))),
            ("long.cs8", new byte[2 * Limits.Samples + 2]),
        ];
        foreach (var (name, bytes) in files)
        {
            string path = Save(name, bytes);
            Assert.False(Survives(() => WaveformFile.Read(path, Timed), name));
        }
    }

    [Fact]
    public void CompressedDataBeyondTheHeaderAreNeverHeld()
    {
        var mat = new MadeMat('<');
        string path = Save("a.mat", mat.File(mat.Compressed([.. mat.Matrix("q", 1, I), .. new byte[1 << 26]])));
        Assert.True(Survives(() => WaveformFile.Read(path, Timed), path));
        path = Save("a.npz", Npz(("q", [.. Vector(I), .. new byte[1 << 25]])));
        Assert.True(Survives(() => WaveformFile.Read(path, Timed), path));
    }

    private static bool Survives(Action read, string what)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Exception? failure = Record.Exception(read);
        Assert.True(failure is null or InvalidInputException, $"{what}: {failure}");
        Assert.True(GC.GetAllocatedBytesForCurrentThread() - before < MostAllocated, $"{what} allocated too much.");
        return failure is null;
    }

    private void Mutate(string name, byte[] original, Action<string> read)
    {
        int trials = int.TryParse(Environment.GetEnvironmentVariable("NFT_MUTATIONS"), out int wanted) ? wanted : 500;
        byte[][] pieces =
        [
            [0], [0xFF], [0xFF, 0xFF, 0xFF, 0x7F], [0, 0, 0, 0x80], [0, 0, 0, 0], Pack("<i8", -1), Pack("<i8", 1L << 62), Pack("<f8", double.NaN),
            [.. "1e999"u8], [.. "\"\n"u8], [.. ",;"u8], [.. "99999999999"u8], [.. "(["u8], [.. "\\ud800"u8],
        ];
        read(Save(name, original));
        var random = new Random(4);
        int refused = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            List<byte> bytes = [.. original];
            for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
            {
                int at = random.Next(bytes.Count), kind = random.Next(8);
                byte[] piece = kind < 3 ? [(byte)(bytes[at] ^ 1 << random.Next(8))] : pieces[random.Next(pieces.Length)];
                bytes.RemoveRange(at, Math.Min(bytes.Count - at, kind == 7 ? random.Next(20) : piece.Length));
                bytes.InsertRange(at, piece);
            }

            string path = Save(name, [.. bytes]);
            refused += Survives(() => read(path), $"{name}, trial {trial}") ? 0 : 1;
        }

        Assert.InRange(refused, 1, trials);
    }
}
