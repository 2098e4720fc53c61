using Fabric.Dataplane.Memory;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Hosting;

/// <summary>The unicast packets that a card hears. Each class has an allowance of its own, so a flood of one starves no other.</summary>
internal enum UnicastClass
{
    Register,
    OtherPim,
    Bfd,
}

/// <summary>Picks a card's packets from all that are addressed to its host, and limits their rate. Any thread may call it.</summary>
internal sealed class UnicastFilter(TimeProvider time, Action<ForwarderDrop> drop)
{
    public const int BfdPort = 3784, PimV2Register = 0x21;

    private readonly PuntLimiter[] limiters = [.. Enum.GetValues<UnicastClass>().Select(_ => new PuntLimiter(time))];

    public static UnicastClass? ClassOf(HostPacket packet) => packet switch
    {
        { Destination.IsUnicast: false } => null,
        { Protocol: HostPacket.Pim, Payload: [PimV2Register, ..] } => UnicastClass.Register,
        { Protocol: HostPacket.Pim, Payload: [_, ..] } => UnicastClass.OtherPim,
        { Protocol: HostPacket.Udp, Payload: [_, _, BfdPort >> 8, BfdPort & 0xFF, ..] } => UnicastClass.Bfd,
        _ => null,
    };

    /// <summary>Whether any platform would try to send it.</summary>
    public static bool MaySend(HostPacket packet) =>
        packet is { Protocol: HostPacket.Pim or HostPacket.Udp, Destination.IsUnicast: true, HopLimit: > 0, Dscp: < 64 }
        && packet.Source.Family == packet.Destination.Family
        && !packet.Source.IsAny
        && !(packet.Destination.IsLinkLocal && packet.Interface.IsNone)
        && packet.Payload.Length <= ushort.MaxValue - packet.Destination.Family.Pick(20, 8);

    public bool Admits(HostPacket packet)
    {
        if (ClassOf(packet) is not { } kind) return false;
        var limiter = limiters[(int)kind];
        lock (limiter)
        {
            // Registers are data, and come no faster than a first hop punts it.
            if (limiter.Allows(kind is UnicastClass.Register ? PuntClass.Entry : PuntClass.Pim)) return true;
        }

        drop(ForwarderDrop.PuntLimited);
        return false;
    }
}
