using System.Text;

namespace Nft.Pipeline.Files;

/// <summary>
/// Writes a file whole or not at all, so that a failure leaves any earlier version as it was. A symbolic link stays one, and a file
/// that is replaced keeps its permissions.
/// </summary>
internal static class AtomicFile
{
    private const int BufferBytes = 1 << 16;

    private static readonly HashSet<string> Unfinished = [];
    private static bool isEnding;

    /// <summary>Writes beside the target, creating its folder, and renames on success.</summary>
    public static void Write(string path, Action<Stream> write) => WriteAll([path], streams => write(streams[0]));

    /// <summary>Writes files that belong together. None is replaced until all are on the disk.</summary>
    public static void WriteAll(string[] paths, Action<Stream[]> write)
    {
        string[] targets = Array.ConvertAll(paths, Prepare);
        var drafts = new List<FileStream>();
        try
        {
            foreach (string target in targets)
            {
                drafts.Add(CreateBeside(target));
                CopyPermissions(target, drafts[^1]);
            }

            write([.. drafts]);
            for (int k = 0; k < paths.Length; k++)
            {
                Disk.Sync(drafts[k], paths[k]);
                drafts[k].Dispose();
            }

            lock (Unfinished)
            {
                for (int k = 0; k < paths.Length; k++)
                {
                    File.Move(drafts[k].Name, targets[k], overwrite: true);
                }
            }
        }
        finally
        {
            drafts.ForEach(Discard);
        }
    }

    /// <summary>Writes UTF-8 without a byte-order mark.</summary>
    public static void WriteText(string path, string text) => Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Working room on the disk that a file is meant for. It has no name, so it vanishes however the process ends.</summary>
    public static FileStream CreateSpool(string path)
    {
        FileStream spool = CreateBeside(Prepare(path));
        Forget(spool.Name);
        return spool;
    }

    /// <summary>Removes the files that are being written, and allows no more. For a process that a signal is about to end.</summary>
    public static void AbandonAll()
    {
        lock (Unfinished)
        {
            isEnding = true;
            Array.ForEach([.. Unfinished], Forget);
        }
    }

    /// <summary>The file that a path leads to, once its folder exists.</summary>
    private static string Prepare(string path)
    {
        string target = OutputFile.Resolve(path);
        if (Directory.Exists(target))
        {
            throw new InvalidInputException($"{path} is a folder. Name a file to write.");
        }

        // Renaming onto a device would remove the device.
        if (Path.GetDirectoryName(target) is "/dev" or "/dev/pts" || target.StartsWith("/proc/", StringComparison.Ordinal))
        {
            throw new InvalidInputException($"{path} leads to a device or a pipe. Name a file to write.");
        }

        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        return target;
    }

    private static FileStream CreateBeside(string target)
    {
        string name = Path.Join(Path.GetDirectoryName(target), $".{Path.GetRandomFileName()}.tmp");
        lock (Unfinished)
        {
            if (isEnding)
            {
                throw new OperationCanceledException();
            }

            var stream = new FileStream(name, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, BufferBytes);
            Unfinished.Add(name);
            return stream;
        }
    }

    private static void CopyPermissions(string target, FileStream draft)
    {
        try
        {
            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(draft.SafeFileHandle, File.GetUnixFileMode(target));
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Memory sticks and some network disks have no permissions to set.
        }
    }

    private static void Discard(FileStream draft)
    {
        Forget(draft.Name);
        try
        {
            draft.Dispose();
        }
        catch (IOException)
        {
            // On a full disk the last buffer fails again, which must not hide the first failure.
        }
    }

    private static void Forget(string name)
    {
        lock (Unfinished)
        {
            File.Delete(name);
            Unfinished.Remove(name);
        }
    }
}
