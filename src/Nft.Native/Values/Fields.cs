namespace Nft.Native.Values;

/// <summary>A record of the caller's. It remembers the names that were asked for, so that a misspelled field is refused and not passed over.</summary>
internal sealed class Fields(string owner, Argument[] members)
{
    private readonly List<string> known = [];

    public IReadOnlyList<Argument> Members => members;

    /// <summary>The field, or null if it is left out or holds nothing.</summary>
    public Argument? this[string name]
    {
        get
        {
            known.Add(name);
            Argument? found = null;
            foreach (Argument member in members)
            {
                if (member.Name == name)
                {
                    found = found is null ? member : throw new InvalidInputException($"{name} is given twice. Give it once.");
                }
            }

            return found?.Kind == ValueKind.None ? null : found;
        }
    }

    public Argument Required(string name) => this[name] ?? throw new InvalidInputException($"{owner} needs the field {name}.");

    /// <summary>Refuses any field but these, before they are read.</summary>
    public void Allow(params ReadOnlySpan<string> names)
    {
        known.AddRange(names);
        RefuseOthers();
    }

    /// <summary>Refuses any field that has not been asked for and is not among those to pass over.</summary>
    public void RefuseOthers(params ReadOnlySpan<string> passedOver)
    {
        foreach (Argument member in members)
        {
            if (!known.Contains(member.Name) && !passedOver.Contains(member.Name))
            {
                string advice = known.Count == 0 ? "It takes none." : $"Its fields are {string.Join(", ", known.Distinct())}.";
                throw new InvalidInputException($"{owner} has no field '{member.Name}'. {advice}");
            }
        }
    }
}
