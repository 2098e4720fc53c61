using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Pim.Wire;

/// <summary>RFC 7761, 4.9.2. A holdtime of zero says goodbye, and <see cref="TimeSpan.MaxValue"/> never ends.</summary>
internal sealed record Hello(TimeSpan Holdtime) : PimMessage(PimType.Hello)
{
    private const ushort HoldtimeOption = 1, PruneDelayOption = 2, PriorityOption = 19, GenerationOption = 20, AddressesOption = 24;
    private const ushort StateRefreshOption = 21, BidirOption = 22, AttributesOption = 26;
    private const int TrackingFlag = 0x8000;

    public uint? DrPriority { get; init; }

    public uint? GenerationId { get; init; }

    public LanPruneDelay? PruneDelay { get; init; }

    /// <summary>From a dense-mode router that takes State Refresh messages (RFC 3973, 4.7.5.4).</summary>
    public TimeSpan? StateRefreshInterval { get; init; }

    /// <summary>RFC 5015, 3.7.4.</summary>
    public bool IsBidirCapable { get; init; }

    /// <summary>Whether its sender can be sent Join attributes (RFC 5384, 3.2).</summary>
    public bool ReadsAttributes { get; init; }

    /// <summary>The sender's other addresses on the link, by which routes may name it.</summary>
    public ValueList<Address> Addresses { get; init; }

    /// <summary>How many addresses fit in a packet after the header, the other options and the list's head.</summary>
    public static int MaxAddresses(Family family, int mtu) =>
        (mtu - Datagram.HeaderLength(family, routerAlert: false) - family.Pick(54, 50)) / (2 + family.AddressBytes);

    public static Hello Read(ref PacketReader reader, Family family)
    {
        var hello = new Hello(TimeSpan.FromSeconds(105));
        while (reader.Remaining > 0)
        {
            var type = reader.UInt16();
            var value = new PacketReader(reader.Bytes(reader.UInt16()));
            hello = type switch
            {
                HoldtimeOption => hello with { Holdtime = value.Holdtime() },
                PruneDelayOption => hello with { PruneDelay = ReadPruneDelay(ref value) },
                PriorityOption => hello with { DrPriority = value.UInt32() },
                GenerationOption => hello with { GenerationId = value.UInt32() },
                StateRefreshOption => hello with { StateRefreshInterval = TimeSpan.FromSeconds(value.UInt32() >> 16 & 0xFF) },
                BidirOption => hello with { IsBidirCapable = true },
                AttributesOption => hello with { ReadsAttributes = true },
                AddressesOption => hello with { Addresses = [.. hello.Addresses, .. ReadAddresses(ref value, family)] },
                _ => hello,
            };
            if (value.Fault is { } fault) reader.Fail(fault);
        }

        return hello;
    }

    public Datagram From(Address source)
    {
        var writer = Begin(64).UInt16(HoldtimeOption).UInt16(2).Holdtime(Holdtime);
        if (PruneDelay is { } delay)
        {
            writer.UInt16(PruneDelayOption).UInt16(4);
            writer.UInt16((delay.TracksNeighbors ? TrackingFlag : 0) | (int)delay.Propagation.TotalMilliseconds);
            writer.UInt16((int)delay.Override.TotalMilliseconds);
        }

        if (DrPriority is { } priority) writer.UInt16(PriorityOption).UInt16(4).UInt32(priority);
        if (GenerationId is { } generation) writer.UInt16(GenerationOption).UInt16(4).UInt32(generation);
        if (StateRefreshInterval is { } interval)
        {
            writer.UInt16(StateRefreshOption).UInt16(4).Byte(1).Byte((int)interval.TotalSeconds).UInt16(0);
        }

        if (IsBidirCapable) writer.UInt16(BidirOption).UInt16(0);
        if (ReadsAttributes) writer.UInt16(AttributesOption).UInt16(0);
        if (Addresses.Count > 0) writer.UInt16(AddressesOption).UInt16(Addresses.Sum(address => 2 + address.Family.AddressBytes));
        foreach (var address in Addresses) writer.EncodedUnicast(address);
        return Seal(source, writer);
    }

    private static LanPruneDelay ReadPruneDelay(ref PacketReader value)
    {
        var (first, second) = (value.UInt16(), value.UInt16());
        return new(TimeSpan.FromMilliseconds(first & ~TrackingFlag), TimeSpan.FromMilliseconds(second), (first & TrackingFlag) != 0);
    }

    /// <summary>Some routers list their IPv6 addresses in an IPv4 Hello. Those are passed over.</summary>
    private static List<Address> ReadAddresses(ref PacketReader value, Family family)
    {
        var addresses = new List<Address>();
        while (value.Remaining > 0)
        {
            if (value.EncodedUnicast() is var address && address.Family == family) addresses.Add(address);
        }

        return addresses;
    }
}

internal readonly record struct LanPruneDelay(TimeSpan Propagation, TimeSpan Override, bool TracksNeighbors);
