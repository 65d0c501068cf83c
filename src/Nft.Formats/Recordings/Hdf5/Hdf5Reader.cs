using Nft.Pipeline.Recordings.Arrays;

namespace Nft.Pipeline.Recordings.Hdf5;

/// <summary>Lists the numeric datasets and attributes of an HDF5 file: a Keysight capture, a MAT-file of version 7.3, or any other.</summary>
internal sealed class Hdf5Reader(Hdf5File file, Workspace workspace)
{
    private readonly HashSet<long> visited = [];

    public static Workspace Read(string path)
    {
        using var file = new Hdf5File(path);
        var workspace = new Workspace(path);
        new Hdf5Reader(file, workspace).Visit("", file.Root, 0);
        return workspace;
    }

    private void Visit(string name, long position, int depth)
    {
        workspace.CountEntry();
        if (!visited.Add(position) || depth > Workspace.MaxDepth)
        {
            return;
        }

        var header = new ObjectHeader(file, position);
        var (matlabClass, isEmpty) = ReadAttributes(name, header);
        if (header.Find(MessageType.Layout) is not null)
        {
            // MATLAB's objects, such as strings and tables, are stored as numbers that are not data.
            if (matlabClass is null or "double" or "single" or "char" || matlabClass.TrimStart('u').StartsWith("int", StringComparison.Ordinal))
            {
                AddDataset(name, position, header, matlabClass == "char", isEmpty);
            }

            return;
        }

        foreach (var (member, target) in matlabClass is null or "struct" ? header.Links() : [])
        {
            // MATLAB keeps its own bookkeeping in #refs# and #subsystem#.
            if (!member.StartsWith('#'))
            {
                Visit(name.Length == 0 ? member : name + (matlabClass is null ? '/' : '.') + member, target, depth + 1);
            }
        }
    }

    private void AddDataset(string name, long position, ObjectHeader header, bool isText, bool isEmpty)
    {
        InvalidInputException Incomplete() => file.Error(position, "a dataset has no type or no shape");
        Datatype type = Datatype.Read(header.Find(MessageType.Datatype) ?? throw Incomplete());
        Dataspace space = Dataspace.Read(header.Find(MessageType.Dataspace) ?? throw Incomplete());
        Lanes lanes = Storage.Of(file.Path, position, space, type.Size);
        ArrayPart PartOf(Member member) => new(member.Type, member.Offset, lanes);
        long[] shape = isEmpty ? [0] : space.Shape;
        if (type.Members is [{ Name: "r" or "re" or "real" } re, { Name: "i" or "im" or "imag" } im])
        {
            workspace.Add(new NumericArray(file.Path, name, shape, PartOf(re), PartOf(im)));
            return;
        }

        foreach (Member member in type.Members)
        {
            workspace.CountEntry();
            bool isField = member.Name.Length > 0;
            string path = isField ? $"{name}.{member.Name}" : name;
            workspace.Add(new NumericArray(file.Path, path, shape, PartOf(member)) { IsText = isText, IsField = isField });
        }
    }

    private (string? MatlabClass, bool IsEmpty) ReadAttributes(string owner, ObjectHeader header)
    {
        (string? MatlabClass, bool IsEmpty) found = default;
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
