using System.Runtime.InteropServices;

namespace Fabric.Node.Chassis;

/// <summary>Tells network namespaces apart by their inode numbers.</summary>
internal static partial class Namespaces
{
    private const int WorkingDirectory = -100;
    private const uint InodeField = 0x100;

    public static ulong? Own => IdOf("/proc/self/ns/net");

    /// <summary>A file that leads into the namespace. Null if it has no name and no process, and so is gone.</summary>
    public static string? PathOf(ulong id)
    {
        var named = Directory.Exists("/run/netns") ? Directory.EnumerateFiles("/run/netns") : [];
        var inhabited = Directory.EnumerateDirectories("/proc").Select(process => $"{process}/ns/net");
        return named.Concat(inhabited).FirstOrDefault(path => IdOf(path) == id);
    }

    private static ulong? IdOf(string path)
    {
        // struct statx is 256 bytes on every architecture, and the inode is its fifth word.
        Span<ulong> status = stackalloc ulong[32];
        return OperatingSystem.IsLinux() && Statx(WorkingDirectory, path, 0, InodeField, status) == 0 ? status[4] : null;
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint fields, Span<ulong> status);
}
