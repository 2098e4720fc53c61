using Fabric.Dataplane.Memory;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Hosting;

/// <summary>The unicast packets that a card hears. Each class has an allowance of its own, so a flood of one starves no other.</summary>
internal enum UnicastClass
{
    Register,
    OtherPim,
    Bfd,
    Mtrace1,
    Mtrace2,

    /// <summary>A card sends the requests of <c>ping</c>, and hears only replies. Requests to the host are the stack's to answer.</summary>
    Echo,
}

/// <summary>Picks a card's packets from all that are addressed to its host, and limits their rate. Any thread may call it.</summary>
internal sealed class UnicastFilter(TimeProvider time, Action<ForwarderDrop> drop)
{
    public const int BfdPort = 3784, PimV2Register = 0x21, Mtrace1Reply = 0x1E, Mtrace1Request = 0x1F;

    private readonly PuntLimiter[] limiters = [.. Enum.GetValues<UnicastClass>().Select(_ => new PuntLimiter(time))];

    // For IPv4 and IPv6; zero for none.
    private readonly int[] mtracePorts = new int[2];

    public static byte IcmpOf(Family family) => family.Pick<byte>(1, 58);

    public static byte EchoRequest(Family family) => family.Pick<byte>(8, 128);

    public static byte EchoReply(Family family) => family.Pick<byte>(0, 129);

    /// <summary>The class that a packet has if it is heard at all, and that it is sent with.</summary>
    public static UnicastClass? ClassOf(HostPacket packet) => packet switch
    {
        { Destination.IsUnicast: false } => null,
        { Protocol: HostPacket.Pim, Payload: [PimV2Register, ..] } => UnicastClass.Register,
        { Protocol: HostPacket.Pim, Payload: [_, ..] } => UnicastClass.OtherPim,
        { Protocol: HostPacket.Udp, Payload: [_, _, BfdPort >> 8, BfdPort & 0xFF, ..] } => UnicastClass.Bfd,
        { Protocol: HostPacket.Udp, Payload: [_, _, _, _, ..] } => UnicastClass.Mtrace2,
        { Protocol: HostPacket.Igmp, Destination.Family: Family.IPv4, Payload: [Mtrace1Reply or Mtrace1Request, ..] } =>
            UnicastClass.Mtrace1,
        { Payload: [var type, ..], Destination.Family: var family }
            when packet.Protocol == IcmpOf(family) && (type == EchoRequest(family) || type == EchoReply(family)) => UnicastClass.Echo,
        _ => null,
    };

    /// <summary>Whether any platform would try to send it.</summary>
    public static bool MaySend(HostPacket packet) =>
        ClassOf(packet) is not null && packet is { HopLimit: > 0, Dscp: < 64 }
        && packet.Source.Family == packet.Destination.Family
        && !packet.Source.IsAny
        && !(packet.Destination.IsLinkLocal && packet.Interface.IsNone)
        && packet.Payload.Length <= ushort.MaxValue - packet.Destination.Family.Pick(20, 8);

    public void SetMtracePort(Family family, int? port) => Volatile.Write(ref mtracePorts[family.Pick(0, 1)], port ?? 0);

    public bool Admits(HostPacket packet)
    {
        if (ClassOf(packet) is not { } kind || (kind is UnicastClass.Mtrace2 && !IsToMtracePort(packet))) return false;
        var limiter = limiters[(int)kind];
        lock (limiter)
        {
            if (limiter.Allows(AllowanceOf(kind))) return true;
        }

        drop(ForwarderDrop.PuntLimited);
        return false;
    }

    /// <summary>Registers are data, and come no faster than a first hop punts it. mtrace and ping have the smallest allowance.</summary>
    private static PuntClass AllowanceOf(UnicastClass kind) => kind switch
    {
        UnicastClass.Register => PuntClass.Entry,
        UnicastClass.Mtrace1 or UnicastClass.Mtrace2 or UnicastClass.Echo => PuntClass.Hello,
        _ => PuntClass.Pim,
    };

    private bool IsToMtracePort(HostPacket packet) =>
        Volatile.Read(ref mtracePorts[packet.Destination.Family.Pick(0, 1)]) is > 0 and var port
        && port == (packet.Payload[2] << 8 | packet.Payload[3]);
}
