using System.Reflection;
using System.Runtime.Loader;

namespace Nft.Bench.Releases;

/// <summary>A second copy of this program, bound to the assemblies in a folder instead of those it was built with.</summary>
internal sealed class EarlierBuild : AssemblyLoadContext
{
    private readonly string folder;
    private readonly MethodInfo prepare;

    public EarlierBuild(string folder)
    {
        this.folder = Path.GetFullPath(folder);
        prepare = LoadFromAssemblyPath(typeof(EarlierBuild).Assembly.Location).GetType(typeof(EarlierBuild).FullName!, throwOnError: true)!
            .GetMethod(nameof(PrepareHere), BindingFlags.Static | BindingFlags.NonPublic)!;
    }

    /// <summary>The job of a row of <paramref name="rows"/>, on the earlier build.</summary>
    public Func<double> Prepare(IReleaseRows rows, ReleaseRow row, object? input) =>
        (Func<double>)prepare.Invoke(null, [rows.GetType().FullName, row.Name, input])!;

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string path = Path.Combine(folder, assemblyName.Name + ".dll");
        if (File.Exists(path))
        {
            return LoadFromAssemblyPath(path);
        }

        // Falling back on this build's library would time it against itself.
        return assemblyName.Name!.StartsWith("Nft", StringComparison.OrdinalIgnoreCase) ? throw new FileNotFoundException(null, path) : null;
    }

    private static Func<double> PrepareHere(string type, string name, object? input) =>
        ((IReleaseRows)Activator.CreateInstance(Type.GetType(type, throwOnError: true)!)!).Rows.Single(row => row.Name == name).Prepare(input);
}
