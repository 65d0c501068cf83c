using System.Runtime.InteropServices;

namespace Nft.Native.Values;

/// <summary>A value of the caller's, which can be read only while the call lasts. Each way to read it refuses a value of another kind.</summary>
internal sealed unsafe class Argument
{
    private readonly Value value;

    /// <param name="given">The value; null counts as <see cref="ValueKind.None"/>.</param>
    /// <param name="name">What messages call it.</param>
    public Argument(Value* given, string name)
    {
        (value, Name) = (given is null ? default : *given, name);
        if (Kind is < ValueKind.None or > ValueKind.List)
        {
            throw new InvalidInputException($"{name} has the type {(long)Kind}, which is no nft_type.");
        }

        bool hasMembers = Kind > ValueKind.Text && value.Count > 0;
        if (hasMembers && (double)value.Count * Math.Max(1, value.Columns) > int.MaxValue)
        {
            throw new InvalidInputException($"{name} has {value.Count} rows or members, which is too many.");
        }

        if ((hasMembers || Kind == ValueKind.Text) && value.Data is null)
        {
            throw new InvalidInputException($"{name} has no data: its pointer is NULL.");
        }
    }

    public string Name { get; }

    public ValueKind Kind => value.Kind;

    /// <summary>The rows of an array, of which a number has one; or the members of a record or a list.</summary>
    public int Count => Kind == ValueKind.Number ? 1 : (int)value.Count;

    private int Columns => Kind == ValueKind.Number ? 1 : (int)Math.Clamp(value.Columns, 1, int.MaxValue);

    public double AsNumber() => Kind == ValueKind.Number ? value.Number : throw Mismatch("a real number");

    public int AsWhole() => AsNumber() is var number && number == (int)number ? (int)number : throw Mismatch("a whole number");

    public bool AsFlag() => Kind == ValueKind.Number && value.Number is 0 or 1 ? value.Number == 1 : throw Mismatch("true or false");

    public string AsText() => Kind == ValueKind.Text ? Marshal.PtrToStringUTF8((nint)value.Data)! : throw Mismatch("text");

    /// <summary>No shell has expanded a leading ~, and writing creates folders, so it would make one that is named so.</summary>
    public string AsPath()
    {
        string path = Kind == ValueKind.Text && AsText() is { Length: > 0 } text ? text : throw Mismatch("the path of a file");
        bool isInHome = path.StartsWith("~/", StringComparison.Ordinal);
        return isInHome ? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify) + path[1..] : path;
    }

    /// <summary>The index of the text among the choices.</summary>
    public int AsChoice(params string[] choices)
    {
        string? text = Kind == ValueKind.Text ? AsText() : null;
        int index = Array.FindIndex(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? index : throw Mismatch($"one of {string.Join(", ", choices)}");
    }

    /// <summary>A row or a column of real numbers.</summary>
    public ReadOnlySpan<double> AsReals() => Kind switch
    {
        ValueKind.Number => new[] { value.Number },
        ValueKind.Reals when Count <= 1 || Columns == 1 => new ReadOnlySpan<double>(value.Data, Count * Columns),
        _ => throw Mismatch("a vector of real numbers"),
    };

    /// <summary>A row or a column of numbers.</summary>
    public Complex[] AsComplexes() => Kind is ValueKind.Number or ValueKind.Reals or ValueKind.Complexes && (Count <= 1 || Columns == 1)
        ? Gather(0, 1, Count * Columns)
        : throw Mismatch("a vector of numbers");

    /// <summary>A vector, or a column for each of two polarizations.</summary>
    /// <param name="rows">The length expected, which tells a row of two values from one value in two polarizations.</param>
    public Components AsComponents(int rows)
    {
        bool isArray = Kind is ValueKind.Reals or ValueKind.Complexes;
        if (isArray && Columns == 2 && (Count != 1 || rows == 1))
        {
            return new(Gather(0, 2, Count), Gather(1, 2, Count));
        }

        return isArray && Count > 1 && Columns > 1 ? throw Mismatch("a vector, or have a column for each of two polarizations") : new(AsComplexes());
    }

    /// <summary>The items of a list, the numbers of a vector, or else the value alone.</summary>
    public Argument[] AsItems()
    {
        if (Kind == ValueKind.Reals)
        {
            return [.. AsReals().ToArray().Select(NumberItem)];
        }

        return Kind == ValueKind.List ? [.. Enumerable.Range(0, Count).Select(i => Member(i, Name))] : [this];
    }

    public Fields AsFields()
    {
        if (Kind is not (ValueKind.Record or ValueKind.None))
        {
            throw Mismatch("a record of named values");
        }

        var members = new Argument[Kind == ValueKind.None ? 0 : Count];
        for (int i = 0; i < members.Length; i++)
        {
            string? name = Marshal.PtrToStringUTF8((nint)((Value*)value.Data)[i].Name);
            members[i] = Member(i, name ?? throw new InvalidInputException($"{Name} has a field without a name, at index {i}."));
        }

        return new Fields(Name, members);
    }

    /// <summary>A member of a record or a list.</summary>
    public Argument Member(int index, string name) => new((Value*)value.Data + index, name);

    public InvalidInputException Mismatch(string expected) => new($"{Name} is {Describe()}, but it must be {expected}.");

    private Argument NumberItem(double number)
    {
        var item = new Value { Kind = ValueKind.Number, Number = number };
        return new Argument(&item, Name);
    }

    private Complex[] Gather(int first, int stride, int count)
    {
        Require.AtMost(count, Limits.Samples, $"values of {Name}");
        Complex[] values = GC.AllocateUninitializedArray<Complex>(count);
        for (int i = 0; i < count; i++)
        {
            int index = first + i * stride;
            values[i] = Kind == ValueKind.Complexes ? ((Complex*)value.Data)[index] : Kind == ValueKind.Reals ? ((double*)value.Data)[index] : value.Number;
        }

        return values;
    }

    private string Describe() => Kind switch
    {
        ValueKind.None => "missing",
        ValueKind.Number => FormattableString.Invariant($"{value.Number}"),
        ValueKind.Text => $"'{Pipeline.Files.InputFile.Excerpt(AsText())}'",
        ValueKind.Reals => $"a real array of {Count} by {Columns}",
        ValueKind.Complexes => $"a complex array of {Count} by {Columns}",
        ValueKind.Record => "a record",
        _ => "a list",
    };
}
