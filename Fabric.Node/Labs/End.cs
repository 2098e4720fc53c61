using System.Security.Cryptography;
using System.Text;

namespace Fabric.Node.Labs;

/// <summary>Where a cable is plugged in: a device's port, or a host.</summary>
internal readonly record struct End(string Node, InterfaceName Port = default)
{
    public const int Mtu = 1500;

    public bool IsHost => Port.IsNone;

    /// <summary>A locally administered address that follows from the names, so that every run has the same one.</summary>
    public MacAddress Mac => new(0x0200_0000_0000 | MacAddress.Read(SHA256.HashData(Encoding.UTF8.GetBytes(ToString()))).Bits >> 8);

    public override string ToString() => IsHost ? Node : $"{Node}:{Port}";
}
