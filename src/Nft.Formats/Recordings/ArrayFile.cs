using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Arrays;
using Nft.Pipeline.Recordings.Matlab;
using Nft.Pipeline.Recordings.NumPy;

namespace Nft.Pipeline.Recordings;

/// <summary>
/// Collects named arrays of <see cref="Complex"/>, double, long, byte or bool in flat memory, and writes them as one .npz or .mat
/// file, whole or not at all. Disposing it without <see cref="Complete"/> leaves nothing behind. For one thread at a time.
/// </summary>
internal sealed class ArrayFile : IDisposable
{
    private const int LongestName = 63;

    // A MAT-file is written column by column, so larger blocks mean fewer seeks.
    private const int BlockBytes = 1 << 23;

    private readonly string path;
    private readonly bool isMat;
    private readonly List<IEntry> entries = [];

    /// <exception cref="InvalidInputException">The extension is neither .npz nor .mat.</exception>
    public ArrayFile(string path) => (this.path, isMat) = (path, CheckOutput(path) == ".mat");

    private interface IEntry : IDisposable
    {
        string Name { get; }

        void WriteTo(IArrayWriter writer);
    }

    /// <summary>Refuses, before any work is done, an output that cannot be written or that is one of the inputs. Returns its extension.</summary>
    public static string CheckOutput(string path, params string?[] inputs)
    {
        Array.ForEach(inputs, input => OutputFile.RequireDistinct(path, input));
        return OutputFile.RequireExtension(path, "file of arrays", [".npz", ".mat"]);
    }

    public void AddScalar<T>(string name, T value)
        where T : unmanaged => Add(new Held<T>(name, [], [value]));

    public void AddText(string name, string text) => Add(new Words(name, text));

    /// <summary>Copies the values. MATLAB sees a column.</summary>
    public void AddVector<T>(string name, ReadOnlySpan<T> values)
        where T : unmanaged => Add(new Held<T>(name, [values.Length], values.ToArray()));

    /// <summary>Starts a matrix whose rows come one by one.</summary>
    /// <param name="name">The variable.</param>
    /// <param name="columns">The length of each row. Null makes a vector, with one value for each row.</param>
    /// <param name="expectedRows">How many may come, if that is known, so that a size that .mat cannot hold is refused at once.</param>
    public Rows<T> AddRows<T>(string name, int? columns, long expectedRows = 0)
        where T : unmanaged
    {
        var rows = new Rows<T>(this, name, columns);
        Add(rows);
        rows.RequireRoom(expectedRows);
        return rows;
    }

    /// <summary>Starts a matrix whose rows come one by one, and are filled up to the length of the longest.</summary>
    public RaggedRows<T> AddRaggedRows<T>(string name, T filler)
        where T : unmanaged
    {
        var rows = new RaggedRows<T>(this, name, filler);
        Add(rows);
        return rows;
    }

    /// <summary>Writes the file, with the rows that have come so far.</summary>
    public void Complete() => AtomicFile.Write(path, stream =>
    {
        using NpzWriter? archive = isMat ? null : new NpzWriter(stream);
        IArrayWriter writer = archive ?? (IArrayWriter)new MatWriter(stream);
        entries.ForEach(entry => entry.WriteTo(writer));
    });

    public void Dispose() => entries.ForEach(entry => entry.Dispose());

    private static T[] BlockFor<T>(long rows, int width) => new T[Math.Min(rows, Math.Max(1, BlockBytes / Unsafe.SizeOf<T>() / Math.Max(1, width))) * width];

    private void Add(IEntry entry)
    {
        bool isIdentifier = entry.Name.Length is > 0 and <= LongestName && char.IsAsciiLetter(entry.Name[0])
            && entry.Name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_');
        if (!isIdentifier || entries.Exists(other => other.Name == entry.Name))
        {
            entry.Dispose();
            throw new ArgumentException($"'{entry.Name}' is taken, or is not the name of a variable.");
        }

        entries.Add(entry);
    }

    /// <summary>A matrix that grows on the disk.</summary>
    public sealed class Rows<T>(ArrayFile file, string name, int? columns) : IEntry
        where T : unmanaged
    {
        private readonly FileStream spool = AtomicFile.CreateSpool(file.path);
        private readonly int width = columns ?? 1;

        public string Name => name;

        public long Count { get; private set; }

        /// <summary>Whether another row fits. Only .mat has a limit.</summary>
        public bool HasRoom => Fits(Count + 1);

        /// <exception cref="InvalidInputException">A .mat file cannot hold the row. Those before it can still be written.</exception>
        public void Append(params ReadOnlySpan<T> row)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(row.Length, width);
            RequireRoom(Count + 1);
            spool.Write(MemoryMarshal.AsBytes(row));
            Count++;
        }

        public void RequireRoom(long rows)
        {
            if (!Fits(rows))
            {
                throw new InvalidInputException(
                    $"{file.path}: '{name}' would have {rows} rows of {width} values, more than the 2 GiB that .mat allows a variable. Write .npz.");
            }
        }

        void IEntry.WriteTo(IArrayWriter writer) => writer.Write(name, columns is null ? [Count] : [Count, width], Blocks());

        void IDisposable.Dispose() => spool.Dispose();

        private bool Fits(long rows) => !file.isMat || (Int128)rows * width * Unsafe.SizeOf<T>() <= MatWriter.MaxBytes;

        private IEnumerable<ReadOnlyMemory<T>> Blocks()
        {
            T[] block = BlockFor<T>(Count, width);
            spool.Position = 0;
            for (long left = Count * width; left > 0; left -= block.Length)
            {
                Memory<T> part = block.AsMemory(0, (int)Math.Min(left, block.Length));
                spool.ReadExactly(MemoryMarshal.AsBytes(part.Span));
                yield return part;
            }
        }
    }

    /// <summary>A matrix that grows on the disk, where each row is kept with its own length.</summary>
    public sealed class RaggedRows<T>(ArrayFile file, string name, T filler) : IEntry
        where T : unmanaged
    {
        private readonly FileStream spool = AtomicFile.CreateSpool(file.path);
        private long count;
        private int width;

        public string Name => name;

        public void Append(ReadOnlySpan<T> row)
        {
            spool.Write(MemoryMarshal.AsBytes([row.Length]));
            spool.Write(MemoryMarshal.AsBytes(row));
            (count, width) = (count + 1, Math.Max(width, row.Length));
        }

        void IEntry.WriteTo(IArrayWriter writer) => writer.Write(name, [count, width], Blocks());

        void IDisposable.Dispose() => spool.Dispose();

        private IEnumerable<ReadOnlyMemory<T>> Blocks()
        {
            T[] block = BlockFor<T>(count, width);
            int[] length = [0];
            spool.Position = 0;
            for (long left = count * width; left > 0; left -= block.Length)
            {
                int used = (int)Math.Min(left, block.Length);
                Array.Fill(block, filler);
                for (int start = 0; start < used; start += width)
                {
                    spool.ReadExactly(MemoryMarshal.AsBytes(length.AsSpan()));
                    spool.ReadExactly(MemoryMarshal.AsBytes(block.AsSpan(start, length[0])));
                }

                yield return block.AsMemory(0, used);
            }
        }
    }

    private sealed record Words(string Name, string Text) : IEntry
    {
        public void WriteTo(IArrayWriter writer) => writer.Write(Name, Text);

        public void Dispose()
        {
        }
    }

    private sealed record Held<T>(string Name, long[] Shape, T[] Values) : IEntry
        where T : unmanaged
    {
        public void WriteTo(IArrayWriter writer) => writer.Write<T>(Name, Shape, [Values]);

        public void Dispose()
        {
        }
    }
}
