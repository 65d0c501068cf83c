using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>Lists the numeric datasets and attributes of an HDF5 file: a Keysight capture, a MAT-file of version 7.3, or any other.</summary>
internal sealed class Hdf5Reader(Hdf5File file, Workspace workspace)
{
    private readonly Dictionary<long, string> visited = [];

    /// <summary>Each further name for an object, and the name that it leads to.</summary>
    private readonly Dictionary<string, string> links = [];

    public static Workspace Read(string path)
    {
        using var file = new Hdf5File(path);
        var workspace = new Workspace(path);
        var reader = new Hdf5Reader(file, workspace);
        reader.Visit("", file.Root, 0);
        reader.FollowLinks();
        return workspace;
    }

    private void Visit(string name, long position, int depth)
    {
        if (!visited.TryAdd(position, name))
        {
            links[name] = visited[position];
            return;
        }

        var header = new ObjectHeader(file, position);
        var (matlabClass, isEmpty, isOctave) = ReadAttributes(name, header);
        if (matlabClass is not null || isOctave)
        {
            (workspace.PrefersColumns, workspace.HasReversedAxes) = (true, true);
        }

        if (header.Find(MessageType.Layout) is not null)
        {
            // MATLAB's objects, such as strings and tables, are stored as numbers that are not data.
            if (matlabClass is null or "double" or "single" or "char" || matlabClass.TrimStart('u').StartsWith("int", StringComparison.Ordinal))
            {
                AddDataset(name, position, header, matlabClass == "char", isEmpty);
            }

            return;
        }

        // MATLAB keeps its own bookkeeping in #refs# and #subsystem#. Octave makes each variable a group of its type and its value.
        var members = matlabClass is null or "struct" && depth < Workspace.MaxDepth ? header.Links() : [];
        foreach (var (member, target, path) in members.Where(link => !link.Name.StartsWith('#') && (!isOctave || link.Name == "value")))
        {
            string full = isOctave ? name : name.Length == 0 ? member : name + (matlabClass is null ? '/' : '.') + member;
            workspace.CountEntry();
            if (path is null)
            {
                Visit(full, target, depth + 1);
            }
            else
            {
                links[full] = string.Join('/', (path.StartsWith('/') ? path : $"{name}/{path}").Split('/').Where(part => part is not ("" or ".")));
            }
        }
    }

    private void FollowLinks()
    {
        ILookup<string, NumericArray> stored = workspace.Arrays.ToLookup(array => array.Name);
        foreach (var (name, first) in links)
        {
            string target = first;
            for (int hops = 0; hops < Workspace.MaxDepth && links.TryGetValue(target, out string? next); hops++)
            {
                target = next;
            }

            if (stored[target].FirstOrDefault() is { } array)
            {
                workspace.Add(array with { Name = name, LinkedTo = target });
            }
        }
    }

    private void AddDataset(string name, long position, ObjectHeader header, bool isText, bool isEmpty)
    {
        InvalidInputException Incomplete() => file.Error(position, "a dataset has no type or no shape");
        Datatype type = Datatype.Read(header.Find(MessageType.Datatype) ?? throw Incomplete());
        Dataspace space = Dataspace.Read(header.Find(MessageType.Dataspace) ?? throw Incomplete());
        Lanes lanes = Storage.Of(file.Path, position, space, type.Size);
        ArrayPart? PartOf(Member? member) => member is null ? null : new(member.Type, member.Offset, lanes);
        long[] shape = isEmpty ? [0] : space.Shape;
        List<NumericArray> arrays = type.Members.ConvertAll(member =>
            new NumericArray(file.Path, member.Name.Length > 0 ? $"{name}.{member.Name}" : name, shape, PartOf(member)!, PartOf(member.Imaginary))
            {
                IsText = isText,
                IsField = member.Name.Length > 0,
            });
        if (arrays is [{ Leaf: "base", Count: 1 }, { Leaf: "limit" }, { Leaf: "increment" }])
        {
            double[] parts = [.. arrays.Select(array => array.Column().Real.ToArray()[0])];
            arrays = NumericArray.Range(file.Path, name, parts[0], parts[1], parts[2]) is { } range ? [range] : [];
        }

        foreach (NumericArray array in arrays)
        {
            if (array.IsField)
            {
                workspace.CountEntry();
            }

            workspace.Add(array);
        }
    }

    private (string? MatlabClass, bool IsEmpty, bool IsOctave) ReadAttributes(string owner, ObjectHeader header)
    {
        (string? MatlabClass, bool IsEmpty, bool IsOctave) found = default;
        foreach (Cursor cursor in header.Attributes().Take(1000))
        {
            int version = cursor.Byte();
            bool hasSharedParts = cursor.Byte() != 0 && version > 1;
            int Size() => version == 1 ? (cursor.Short() + 7) & ~7 : cursor.Short();
            int nameSize = Size(), typeSize = Size(), spaceSize = Size();
            string name = cursor.Skip(version == 3 ? 1 : 0).Text(nameSize);
            if (hasSharedParts || NumericArray.Product(Dataspace.Read(file.At(cursor.Position + typeSize)).Shape) != 1)
            {
                continue;
            }

            Datatype type = Datatype.Read(file.At(cursor.Position));
            cursor.Skip(typeSize + spaceSize);
            found.IsEmpty |= name == "MATLAB_empty";
            found.IsOctave |= name == "OCTAVE_NEW_FORMAT";
            if (name == "MATLAB_class" && type.IsString)
            {
                found.MatlabClass = cursor.Text(type.Size);
            }
            else if (type.Members is [{ Name: "" } number])
            {
                var bytes = new byte[number.Type.Size];
                file.Read(cursor.Position, bytes);
                workspace.AddNumber(owner, name, () => number.Type.Read(bytes));
            }
        }

        return found;
    }
}
