using System.Runtime.InteropServices;
using System.Text;

namespace Fabric.Dataplane.Linux.Native;

/// <summary>The kernel's struct ifreq: a device's name, and one argument.</summary>
[StructLayout(LayoutKind.Sequential, Size = 40)]
internal unsafe struct DeviceRequest
{
    public const int LongestName = 15;

    private fixed byte name[LongestName + 1];
    public nint Argument;

    public DeviceRequest(string device, nint argument)
    {
        Encoding.UTF8.GetBytes(device, MemoryMarshal.CreateSpan(ref name[0], LongestName));
        Argument = argument;
    }
}
