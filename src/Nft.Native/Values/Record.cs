namespace Nft.Native.Values;

/// <summary>The fields of a result, each of a kind that <see cref="ValueWriter"/> knows.</summary>
internal sealed class Record : List<(string Name, object? Value)>
{
    /// <summary>Adds a field, unless its value is null.</summary>
    public void Add(string name, object? value)
    {
        if (value is not null)
        {
            Add((name, value));
        }
    }
}
