using System.Collections;
using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;

namespace Nft.Native.Values;

/// <summary>Copies results into memory from malloc, which <c>nft_free</c> gives back. A tree can be freed at any stage of its writing.</summary>
internal static unsafe class ValueWriter
{
    // Results have a fixed set of names, so each is allocated once.
    private static readonly ConcurrentDictionary<string, nint> Names = new(StringComparer.Ordinal);

    public static Value* Allocate(int count = 1) => (Value*)NativeMemory.AllocZeroed((nuint)count, (nuint)sizeof(Value));

    /// <summary>Fills an empty value with null, a double, a string, a double[], <see cref="Components"/>, a <see cref="Record"/> or a list.</summary>
    public static void Write(Value* target, object? source)
    {
        switch (source)
        {
            case null:
                break;
            case double number:
                (target->Kind, target->Number) = (ValueKind.Number, number);
                break;
            case string text:
                WriteText(target, text);
                break;
            case double[] reals:
                reals.CopyTo(Reserve<double>(target, ValueKind.Reals, reals.Length, reals.Length));
                break;
            case Components components:
                WriteComplexes(target, components);
                break;
            case Record record:
                WriteRecord(target, record);
                break;
            case IList list:
                WriteList(target, list);
                break;
            default:
                throw new NotSupportedException($"A result cannot hold a {source.GetType().Name}.");
        }
    }

    /// <summary>Makes an empty value a record or a list, and gives its empty members.</summary>
    public static Value* Open(Value* target, ValueKind kind, int count)
    {
        target->Data = Allocate(count);
        (target->Kind, target->Count) = (kind, (nuint)count);
        return (Value*)target->Data;
    }

    /// <summary>Frees what a value holds, and leaves it empty.</summary>
    public static void Clear(Value* value)
    {
        if (value->Kind is ValueKind.Record or ValueKind.List)
        {
            for (nuint i = 0; i < value->Count; i++)
            {
                Clear((Value*)value->Data + i);
            }
        }

        NativeMemory.Free(value->Data);
        *value = default;
    }

    private static Span<T> Reserve<T>(Value* target, ValueKind kind, int count, int elements)
        where T : unmanaged
    {
        target->Data = NativeMemory.Alloc((nuint)elements, (nuint)sizeof(T));
        (target->Kind, target->Count) = (kind, (nuint)count);
        return new Span<T>(target->Data, elements);
    }

    private static void WriteText(Value* target, string text)
    {
        int length = Encoding.UTF8.GetByteCount(text);
        Span<byte> bytes = Reserve<byte>(target, ValueKind.Text, length, length + 1);
        Encoding.UTF8.GetBytes(text, bytes);
        bytes[length] = 0;
    }

    private static void WriteComplexes(Value* target, Components components)
    {
        var (first, second) = components;
        if (second is null)
        {
            first.CopyTo(Reserve<Complex>(target, ValueKind.Complexes, first.Length, first.Length));
            return;
        }

        Span<Complex> rows = Reserve<Complex>(target, ValueKind.Complexes, first.Length, 2 * first.Length);
        target->Columns = 2;
        for (int i = 0; i < first.Length; i++)
        {
            (rows[2 * i], rows[2 * i + 1]) = (first[i], second[i]);
        }
    }

    private static void WriteRecord(Value* target, Record record)
    {
        Value* fields = Open(target, ValueKind.Record, record.Count);
        for (int i = 0; i < record.Count; i++)
        {
            fields[i].Name = (byte*)Names.GetOrAdd(record[i].Name, static name => Marshal.StringToCoTaskMemUTF8(name));
            Write(fields + i, record[i].Value);
        }
    }

    private static void WriteList(Value* target, IList list)
    {
        Value* items = Open(target, ValueKind.List, list.Count);
        for (int i = 0; i < list.Count; i++)
        {
            Write(items + i, list[i]);
        }
    }
}
