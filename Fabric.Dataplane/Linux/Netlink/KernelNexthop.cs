using System.Runtime.InteropServices;

namespace Fabric.Dataplane.Linux.Netlink;

/// <summary>A nexthop object, as FRR installs them: one hop, or a group of other objects.</summary>
internal sealed record KernelNexthop(uint Id, KernelHop Hop, KernelNexthop.Member[] Members)
{
    private const int IdAttribute = 1, Group = 2, Device = 5, Gateway = 6;

    public static List<KernelNexthop> All(NetlinkSocket netlink) =>
        netlink.Dump(MessageType.GetNexthop, NetlinkRequest.With(default(Header)), Read);

    public static KernelNexthop Read(NetlinkMessage message)
    {
        var header = message.Header<Header>();
        var attributes = message.AttributesAfter<Header>();
        var gateway = attributes.AddressAt(Gateway) ?? Address.Any(KernelFamily.Read(header.Family) ?? Family.IPv4);
        var members = MemoryMarshal.Cast<byte, Member>(attributes[Group]).ToArray();
        return new(attributes.Number<uint>(IdAttribute), KernelHop.Of(attributes.Number<int>(Device), gateway, header.Flags), members);
    }

    /// <summary>struct nexthop_grp.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Member(uint Id, byte WeightLow, byte WeightHigh, ushort Reserved);

    /// <summary>struct nhmsg.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Header(byte Family, byte Scope, byte Protocol, byte Reserved, uint Flags);
}
