using System.Globalization;
using System.Text;
using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Linux.Native;

/// <summary>A number under /proc/sys/net, in the network namespace of the calling thread.</summary>
internal readonly record struct Sysctl(string Path)
{
    /// <summary>IPv6 has no switch for one device: this one decides for the whole namespace.</summary>
    public static Sysctl IPv6Forwarding => Of(Family.IPv6, "all", "forwarding");

    public static Sysctl Of(Family family, string device, string name) =>
        new($"/proc/sys/net/{family.Pick("ipv4", "ipv6")}/conf/{device}/{name}");

    /// <summary>Null where the device is gone or does not have that family.</summary>
    public int? Read()
    {
        try
        {
            return int.Parse(File.ReadAllText(Path), CultureInfo.InvariantCulture);
        }
        catch (IOException)
        {
            return null;
        }
    }

    public void Write(int value)
    {
        if (Read() is not { } old || old == value) return;
        try
        {
            using var file = File.OpenHandle(Path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            RandomAccess.Write(file, Encoding.ASCII.GetBytes($"{value}"), 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(Path)) throw new PlatformException($"Cannot set {Path} to {value}: {error.Message}");
        }
    }
}
