using System.Collections.Immutable;

namespace Nft.Pipeline.Configuration;

/// <summary>A list that compares by its items, so that a record with one as a field does too.</summary>
internal readonly record struct ValueList<T>(ImmutableArray<T> Items)
{
    public bool Equals(ValueList<T> other) => Items.AsSpan().SequenceEqual(other.Items.AsSpan());

    public override int GetHashCode() => Items.AsSpan().Length;
}
