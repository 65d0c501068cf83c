namespace Nft.Bench;

/// <summary>Finds this program's parts by reflection, so that a new one needs no entry in a list.</summary>
internal static class Implementations
{
    /// <summary>One instance of each class that implements an interface, in the order of their names.</summary>
    public static IEnumerable<T> Of<T>() => typeof(T).Assembly.GetTypes()
        .Where(type => type.IsClass && type.IsAssignableTo(typeof(T)))
        .OrderBy(type => type.Name, StringComparer.Ordinal)
        .Select(type => (T)Activator.CreateInstance(type)!);
}
