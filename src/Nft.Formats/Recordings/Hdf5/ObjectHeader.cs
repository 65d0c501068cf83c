using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>The kinds of header message that are read.</summary>
internal enum MessageType
{
    Dataspace = 0x01,
    LinkInfo = 0x02,
    Datatype = 0x03,
    Link = 0x06,
    ExternalFiles = 0x07,
    Layout = 0x08,
    Filters = 0x0B,
    Attribute = 0x0C,
    Continuation = 0x10,
    SymbolTable = 0x11,
    AttributeInfo = 0x15,
}

/// <summary>The messages that describe a group or a dataset, in a header of version 1 or 2.</summary>
internal sealed class ObjectHeader
{
    private const int SharedFlag = 2;
    private const int HardLink = 0, SoftLink = 1, CachedSoftLink = 2;

    private readonly Hdf5File file;
    private readonly List<(MessageType Type, long Position, bool IsShared)> messages = [];

    public ObjectHeader(Hdf5File file, long position)
    {
        this.file = file;
        bool isOld = file.At(position).Byte() == 1;
        Cursor cursor = isOld ? file.At(position + 8) : file.At(position, "OHDR").Skip(1);
        int flags = isOld ? 0 : cursor.Byte();
        cursor.Skip(((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0));
        long size = cursor.Integer(isOld ? 4 : 1 << (flags & 3));
        int prefix = isOld ? 8 : (flags & 4) != 0 ? 6 : 4;
        var blocks = new Queue<(long Start, long Size)>([(cursor.Position + (isOld ? 4 : 0), size)]);
        while (blocks.TryDequeue(out var block))
        {
            for (long next = block.Start; next + prefix <= block.Start + block.Size;)
            {
                cursor = file.At(next);
                var type = (MessageType)cursor.Integer(isOld ? 2 : 1);
                long data = next + prefix;
                next = data + cursor.Short();
                bool isShared = (cursor.Byte() & SharedFlag) != 0;
                messages.Add(messages.Count < Workspace.MaxEntries ? (type, data, isShared) : throw cursor.Error("a header has no end"));
                if (type == MessageType.Continuation)
                {
                    // A block of version 2 has a signature before its messages and a checksum after them.
                    cursor = file.At(data);
                    blocks.Enqueue(isOld ? (cursor.Address(), cursor.Length()) : (file.At(cursor.Address(), "OCHK").Position, cursor.Length() - 8));
                }
            }
        }
    }

    /// <summary>The first message of a type, followed to the header that it is shared with, if any.</summary>
    public Cursor? Find(MessageType type)
    {
        int index = messages.FindIndex(message => message.Type == type);
        if (index < 0 || !messages[index].IsShared)
        {
            return index < 0 ? null : file.At(messages[index].Position);
        }

        Cursor cursor = file.At(messages[index].Position);
        int version = cursor.Byte(), location = cursor.Byte();
        return version == 3 && location != 2 ? throw file.Unsupported("a table of shared messages")
            : new ObjectHeader(file, cursor.Skip(version == 1 ? 6 + file.LengthSize : 0).Address()).Own(type).FirstOrDefault();
    }

    /// <summary>The attribute messages, wherever they are stored.</summary>
    public IEnumerable<Cursor> Attributes() => Own(MessageType.Attribute).Concat(Dense(MessageType.AttributeInfo, 2, 0));

    /// <summary>Each member of a group, with the position of its header or else the path of a soft link. Links to other files are left out.</summary>
    public IEnumerable<(string Name, long Position, string? Path)> Links()
    {
        foreach (Cursor link in Own(MessageType.Link).Concat(Dense(MessageType.LinkInfo, 8, 4)))
        {
            int flags = link.Skip(1).Byte();
            int kind = (flags & 8) == 0 ? HardLink : link.Byte();
            link.Skip(((flags & 4) != 0 ? 8 : 0) + ((flags & 16) != 0 ? 1 : 0));
            string name = link.Text(link.Integer(1 << (flags & 3)));
            if (kind is HardLink or SoftLink)
            {
                yield return kind == HardLink ? (name, link.Address(), null) : (name, Cursor.Undefined, link.Text(link.Short()));
            }
        }

        if (Find(MessageType.SymbolTable) is { } table)
        {
            long tree = table.Address(), names = file.At(table.Address(), "HEAP").Skip(4 + 2 * file.LengthSize).Address();
            foreach (var (_, node) in BTrees.Version1(file, tree, file.LengthSize))
            {
                Cursor entries = file.At(node, "SNOD").Skip(2);
                for (int left = entries.Short(); left > 0; left--, entries.Skip(12))
                {
                    string name = file.At(names + entries.Integer(file.AddressSize)).TerminatedText();
                    long position = entries.Address(), cached = entries.Integer(4), path = entries.Skip(4).Integer(4);
                    if (cached == CachedSoftLink || position != Cursor.Undefined)
                    {
                        yield return (name, position, cached == CachedSoftLink ? file.At(names + path).TerminatedText() : null);
                    }
                }
            }
        }
    }

    private IEnumerable<Cursor> Own(MessageType type) =>
        messages.Where(message => message.Type == type && !message.IsShared).Select(message => file.At(message.Position));

    // Many links or attributes move out of the header, into a fractal heap with an index by name.
    private IEnumerable<Cursor> Dense(MessageType info, int counterSize, int idOffset)
    {
        if (Find(info) is not { } cursor)
        {
            return [];
        }

        long heap = cursor.Skip((cursor.Skip(1).Byte() & 1) * counterSize).Address(), index = cursor.Address();
        if (heap == Cursor.Undefined)
        {
            return [];
        }

        var objects = new FractalHeap(file, heap);
        return BTrees.Version2(file, index).Select(record => objects.Find(file.At(record + idOffset))).OfType<Cursor>();
    }
}
