using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>A number within an element; the name is empty unless the element is a record.</summary>
internal sealed record Member(string Name, int Offset, NumberType Type)
{
    /// <summary>The imaginary part, if this is the real one of a complex number.</summary>
    public Member? Imaginary { get; init; }
}

/// <summary>The type of a dataset's or an attribute's elements.</summary>
/// <param name="Size">The bytes of an element.</param>
/// <param name="IsString">Whether it is a string of fixed length.</param>
/// <param name="Members">The numbers in it; none for a type that is not read.</param>
internal sealed record Datatype(int Size, bool IsString, List<Member> Members)
{
    private const int IntegerClass = 0, FloatClass = 1, StringClass = 3, CompoundClass = 6;
    private const int MaxSize = 1 << 16;

    /// <summary>A record may hold complex numbers, which are records themselves.</summary>
    private const int MaxDepth = 2;

    public static Datatype Read(Cursor cursor, int depth = 0)
    {
        int first = cursor.Byte(), kind = first & 15, version = first >> 4;
        long bits = cursor.Integer(3), size = cursor.Integer(4);
        var type = new Datatype((int)Math.Min(size, MaxSize), kind == StringClass, []);
        if (kind is IntegerClass or FloatClass)
        {
            bool fillsItsBytes = cursor.Short() == 0 && cursor.Short() == 8 * size;
            cursor.Skip(kind == FloatClass ? 8 : 0);
            if (fillsItsBytes && NumberType.Of(kind == FloatClass ? 'f' : (bits & 8) != 0 ? 'i' : 'u', size, (bits & 1) != 0) is { } number)
            {
                type.Members.Add(new Member("", 0, number));
            }
        }

        for (long left = kind == CompoundClass && depth < MaxDepth && size <= MaxSize ? bits & 0xFFFF : 0; left > 0; left--)
        {
            string name = cursor.TerminatedText(version < 3 ? 8 : 1);
            long offset = cursor.Integer(version < 3 ? 4 : BitOperations.Log2((ulong)size) / 8 + 1);
            Datatype member = Read(cursor.Skip(version == 1 ? 28 : 0), depth + 1);
            if ((member.Members is not [{ Name: "" }] && !member.IsString) || offset + member.Size > size)
            {
                return type with { Members = [] };
            }

            type.Members.AddRange(member.Members.Select(number => new Member(name, (int)offset + number.Offset, number.Type)
            {
                Imaginary = number.Imaginary is { } part ? part with { Offset = (int)offset + part.Offset } : null,
            }));
        }

        return type.Members is [{ Name: "r" or "re" or "real", Imaginary: null } re, { Name: "i" or "im" or "imag", Imaginary: null } im]
            ? type with { Members = [re with { Name = "", Imaginary = im }] }
            : type;
    }
}
