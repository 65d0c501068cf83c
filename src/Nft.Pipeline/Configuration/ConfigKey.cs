using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using System.Text.Json;

namespace Nft.Pipeline.Configuration;

/// <summary>One key of a config section, as its record's property declares it.</summary>
internal sealed class ConfigKey(PropertyInfo property)
{
    private const string SectionsAreKept = "ILLink.Descriptors.xml keeps all members of the config records.";

    private static readonly ConcurrentDictionary<Type, ImmutableArray<ConfigKey>> Sections = new();

    public PropertyInfo Property => property;

    public string Name { get; } = char.ToLowerInvariant(property.Name[0]) + property.Name[1..];

    /// <summary>The type of the value, without any question mark.</summary>
    public Type Type { get; } = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    public bool AllowsNull { get; } = new NullabilityInfoContext().Create(property).ReadState == NullabilityState.Nullable;

    /// <summary>The bounds of a number, or of each number in a list.</summary>
    public (double Minimum, double Maximum, bool AboveMinimum)? Range { get; } = property.GetCustomAttribute<RangeAttribute>() is { } range
        ? (Convert.ToDouble(range.Minimum, CultureInfo.InvariantCulture), Convert.ToDouble(range.Maximum, CultureInfo.InvariantCulture),
            range.MinimumIsExclusive)
        : null;

    /// <summary>The keys of a record in the order of their declaration, inherited ones first.</summary>
    public static ImmutableArray<ConfigKey> Of(Type section) => Sections.GetOrAdd(section, Declared);

    /// <summary>A record with every key at its default.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2067", Justification = SectionsAreKept)]
    public static object CreateSection(Type section) => Activator.CreateInstance(section)!;

    /// <summary>The paths of all keys in a record and in its sections.</summary>
    public static IEnumerable<string> Paths(Type section) => Of(section).SelectMany(key =>
        IsSection(key.Type) ? Paths(key.Type).Select(path => $"{key.Name}.{path}").Prepend(key.Name) : [key.Name]);

    public static bool IsSection(Type type) => type.IsClass && type != typeof(string);

    /// <summary>The type of a list's items; null for anything but a list.</summary>
    public static Type? ItemType(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == typeof(ImmutableArray<>) ? type.GetGenericArguments()[0] : null;

    /// <summary>How a config spells an enum's value, such as split-step.</summary>
    public static string Spell(object choice) => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString()!);

    public static IEnumerable<object> Choices(Type type) => Enum.GetValuesAsUnderlyingType(type).Cast<object>().Select(value => Enum.ToObject(type, value));

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = SectionsAreKept)]
    private static ImmutableArray<ConfigKey> Declared(Type section) =>
    [
        .. section.GetProperties(BindingFlags.Public | BindingFlags.Instance).Where(property => property.CanWrite)
            .OrderBy(property => property.DeclaringType == section).Select(property => new ConfigKey(property)),
    ];
}
