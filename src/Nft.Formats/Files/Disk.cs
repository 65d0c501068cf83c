using System.Runtime.InteropServices;

namespace Nft.Pipeline.Files;

/// <summary>Makes sure that what was written is on the disk.</summary>
internal static unsafe class Disk
{
    private const int Interrupted = 4, InvalidArgument = 22;

    private static readonly int NotSupported = OperatingSystem.IsLinux() ? 95 : 45;

    /// <summary>
    /// A network disk tells of a full quota only when a file is synchronized, and on Unix <see cref="FileStream.Flush(bool)"/> drops
    /// that error. So this calls the system's fsync itself.
    /// </summary>
    /// <exception cref="IOException">The data did not reach the disk. The message names <paramref name="path"/>.</exception>
    public static void Sync(FileStream file, string path)
    {
        if (OperatingSystem.IsWindows() || !NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "fsync", out nint address))
        {
            file.Flush(flushToDisk: true);
            return;
        }

        file.Flush();
        var fsync = (delegate* unmanaged<int, int>)address;
        int descriptor = (int)file.SafeFileHandle.DangerousGetHandle(), error;
        do
        {
            // Binding the accessor may itself change errno, so that is done before the call.
            _ = Marshal.GetLastSystemError();
            error = fsync(descriptor) == 0 ? 0 : Marshal.GetLastSystemError();
        }
        while (error == Interrupted);

        bool cannotSync = error == InvalidArgument || error == NotSupported;
        if (error != 0 && !cannotSync)
        {
            throw new IOException($"{path} could not be written: {Marshal.GetPInvokeErrorMessage(error)}. Any earlier file of that name is unchanged.");
        }
    }
}
