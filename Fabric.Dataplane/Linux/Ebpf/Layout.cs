using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Linux.Ebpf;

/// <summary>The constants and structures of table.h and tunnel.h.</summary>
internal static class Layout
{
    /// <summary>Changes with the meaning of any map but the record. A card does not adopt a table of another version.</summary>
    public const int Version = 9;

    public const int MaxPorts = 4096, FirstVsi = 4096, OfVni = 1 << 30, AnyTag = 0xFFFF;
    public const int PeerOfVlan = 1 << 16, MaxPages = 128, PageWords = 1 << 18;

    public const string CardMap = "fabric_card", PortMap = "fabric_ports", DeviceMap = "fabric_devices";
    public const string EntryMap = "fabric_entries", HeapMap = "fabric_heap", RecordMap = "fabric_record";
    public const string VlanMap = "fabric_vlans", MacMap = "fabric_macs", ChassisMap = "fabric_chassis";
    public const string TunnelMap = "fabric_tunnels", EndMap = "fabric_ends", PeerMap = "fabric_peers", CircuitMap = "fabric_circuits";
    public const string PatchMap = "fabric_patches", DomainMap = "fabric_domains", StreamMap = "fabric_streams", WayMap = "fabric_ways";
    public const string RouteMap = "fabric_routes", LabelMap = "fabric_labels", TerminalMap = "fabric_termini", LinkMap = "fabric_link";

    [StructLayout(LayoutKind.Sequential)]
    public struct Card
    {
        public int ProtocolTap, DataTap;
        public InlineArray16<long> Drops;
        public InlineArray8<Limit> Limits;
        public long MacAgingNanoseconds;
    }

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Limit(long IntervalNanoseconds, long WindowNanoseconds);

    [StructLayout(LayoutKind.Sequential)]
    public struct Port
    {
        public InterfaceName Name, Domain;
        public int Device, Mtu;
        public InlineArray6<byte> Mac;
        public bool IsSet, IsLocal;
        public ushort Pvid, Vlan, Aggregate, Bundled;
        public InlineArray8<long> FullAt;
        public Bundle Bundle;
        public long Received, Sent;
        public bool HasHadCircuits;
        public byte MinimumTtl, MinimumHopLimit;
    }

    [InlineArray(TableLimits.AggregatedPorts)]
    public struct Bundle
    {
        private ushort row;
    }

    [StructLayout(LayoutKind.Sequential)]
    public struct Vlan
    {
        public ulong Members;
        public InterfaceName Name;
        public int Peer, Vni;
        public ushort Gateway, Super;
        public bool IsSet, IsSuper, HasStaticMacs;
        public Snoops SnoopsIPv4, SnoopsIPv6;
        public bool CarriesTags;
    }

    [StructLayout(LayoutKind.Sequential)]
    public struct StationKey
    {
        public int Bridge;
        public InlineArray6<byte> Mac;
    }

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Station(InterfaceName Port, int Device, long SeenNanoseconds, int Bridge, int Tag);

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    public readonly record struct Key(InterfaceName Domain, NetworkAddress Source, NetworkAddress Group);

    /// <summary>Sixteen bytes in network order.</summary>
    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    public readonly record struct NetworkAddress(ulong High, ulong Low)
    {
        public Address Address => new(BinaryPrimitives.ReverseEndianness(High), BinaryPrimitives.ReverseEndianness(Low));

        public static NetworkAddress Of(Address address) =>
            new(BinaryPrimitives.ReverseEndianness(address.High), BinaryPrimitives.ReverseEndianness(address.Low));
    }

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Ends(NetworkAddress Local, NetworkAddress Remote);

    /// <summary>A tunnel or a multicast domain.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Tunnel
    {
        public Ends Ends;
        public int Device, Way, WayMtu;
        public InlineArray6<byte> Mac;
        public TunnelProtocol Protocol;
        public TunnelCounters Counters;

        /// <summary>It has no way while its ends change. A new device starts its counters again.</summary>
        public void Write(TunnelProtocol protocol, Address? source, Address? destination, int device, MacAddress mac, Way way)
        {
            var ends = new Ends(NetworkAddress.Of(source ?? default), NetworkAddress.Of(destination ?? default));
            if ((Ends, Protocol) != (ends, protocol)) Volatile.Write(ref Way, 0);
            if (Device != device) Counters = default;
            mac.Write(Mac);
            (Ends, Device, Protocol) = (ends, device, protocol);
            if (way.Device != 0) WayMtu = way.Mtu;
            Volatile.Write(ref Way, way.Device);
        }
    }

    [StructLayout(LayoutKind.Sequential)]
    public struct Slot
    {
        public const int Words = 4;

        public ulong List;
        public long Packets, Bytes, Copies;
    }

    [StructLayout(LayoutKind.Sequential, Size = sizeof(ulong))]
    public readonly record struct Item(
        ushort Port, ushort Vlan, ReplicaAction Action, byte Denied = 0, Encapsulation Encapsulation = default)
    {
        /// <summary>The order of a VLAN's lists, which the program searches by bisection.</summary>
        public static int Compare(Item a, Item b) => (a.Port, a.Vlan).CompareTo((b.Port, b.Vlan));
    }
}
