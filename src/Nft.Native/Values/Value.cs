namespace Nft.Native.Values;

/// <summary><c>nft_type</c> of nft.h.</summary>
internal enum ValueKind : long
{
    None,
    Number,
    Text,
    Reals,
    Complexes,
    Record,
    List,
}

/// <summary><c>nft_value</c> of nft.h.</summary>
internal unsafe struct Value
{
    public byte* Name;
    public ValueKind Kind;
    public nuint Count;
    public nuint Columns;
    public double Number;
    public void* Data;
}
