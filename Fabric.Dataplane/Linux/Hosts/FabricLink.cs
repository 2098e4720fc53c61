using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Ports;

namespace Fabric.Dataplane.Linux.Hosts;

/// <summary>A card's end of the fabric link (link.h): its map, its trunk and its stand-ins, all of which outlive the process.</summary>
internal sealed class FabricLink(NetlinkSocket netlink, CardProgram program, DeviceClaims claims)
{
    /// <summary>What the link adds to an IP packet: its Ethernet header and tag, an errand, and UDP and IPv4 headers.</summary>
    private const int Overhead = 14 + 4 + 24 + 8 + 20;

    private const int LargestMtu = 65535;

    private readonly KernelCard card = program.Record.Card;
    private IReadOnlyList<StandIn>? wanted;
    private Address own;

    private ref Row Map => ref program[Layout.LinkMap].Values<Row>()[0];

    /// <summary>Throws if no device has the card's address with the others on its subnet, or if it cannot carry a port's frames.</summary>
    public static void Check(NetlinkSocket netlink, int slot, IReadOnlyDictionary<int, Address> cards, IEnumerable<string> ports)
    {
        var address = netlink.AllAddresses().Find(each => each.Prefix.Address == cards[slot]);
        if (address is null || netlink.FindLink(address.Device) is not { IsEthernet: true } way)
            throw new PlatformException($"No Ethernet device has the fabric address {cards[slot]}. Give it to one.");
        foreach (var (other, far) in cards.Where(each => !address.Prefix.Contains(each.Value)))
            throw new PlatformException($"The fabric address {far} of slot {other} is not on the subnet {address.Prefix.Network}.");
        foreach (var port in ports.Select(port => netlink.FindLink(port)).OfType<Link>())
        {
            if (port.Index == way.Index) throw new PlatformException($"The device '{way.Name}' cannot be both a port and the fabric link.");
            if (port.Mtu + Overhead > way.Mtu)
            {
                throw new PlatformException(
                    $"The fabric link '{way.Name}' has an MTU of {way.Mtu}, and needs {port.Mtu + Overhead} for '{port.Name}'. Raise it.");
            }
        }
    }

    /// <summary>Takes a card's end out of the kernel, if it has one.</summary>
    public static void Remove(NetlinkSocket netlink, CardProgram program)
    {
        var card = program.Record.Card;
        if (netlink.FindLink(TrunkOf(card, 'a')) is not { } trunk) return;
        var links = netlink.AllLinks();
        var ports = new DeviceClaims(netlink, program).Devices;
        if (program.Record.LayoutVersion == Layout.Version)
        {
            ref var map = ref program[Layout.LinkMap].Values<Row>()[0];
            if (!ports.Contains(map.Way)) Leave(map.Way, card);
            map = default;
        }

        netlink.Delete(Peers(links, card), VethPairs.GroupOf(card.Chassis));
        netlink.Delete(trunk);
    }

    public void SetCards(IReadOnlyDictionary<int, Address> cards)
    {
        (Map.Slot, own) = (card.Slot, cards.GetValueOrDefault(card.Slot, own));
        for (var slot = 0; slot < IFabricLink.Width; slot++)
        {
            var bytes = cards.TryGetValue(slot, out var address) ? address.ToIPAddress().GetAddressBytes() : new byte[4];
            Map.Addresses[slot] = MemoryMarshal.Read<int>(bytes);
        }
    }

    public void SetSteward(int slot) => Map.Steward = slot == card.Slot ? 0 : slot + 1;

    public void SetMtracePort(Family family, int? port) => Map.MtracePorts[family.Pick(0, 1)] = (ushort)port.GetValueOrDefault();

    public void Keep(IReadOnlyList<StandIn> all) => wanted = all;

    /// <summary>Makes the devices as they should be, and returns the first thing that was refused.</summary>
    /// <param name="ports">The device of each of this card's ports, or 0.</param>
    public PlatformException? Reconcile(IEnumerable<(InterfaceName Port, int Device)> ports)
    {
        var devices = new int[IFabricLink.Width];
        foreach (var (port, device) in ports) devices[FarDevices.BitOf(port)] = device;
        devices.CopyTo(Map.Devices);

        var (links, addresses) = (netlink.AllLinks().ToDictionary(link => link.Index), netlink.AllAddresses());
        var kept = wanted?.Select(each => FarDevices.PeerOf(each.Port)).ToHashSet();
        Action[] steps =
        [
            () => KeepTrunk(links),
            () => KeepWay(links.GetValueOrDefault(addresses.Find(each => each.Prefix.Address == own)?.Device ?? 0)),
            .. from peer in Peers(links.Values, card) where kept?.Contains(peer.Index) is false select (Action)(() => netlink.Delete(peer)),

            // Until the card has its orders, the stand-ins that an earlier process left only get this one's program.
            .. from peer in Peers(links.Values, card) where kept is null select (Action)(() => Attach(peer)),
            .. from each in wanted ?? [] select (Action)(() => KeepStandIn(each, links, addresses)),
        ];
        PlatformException? refusal = null;
        foreach (var step in steps)
        {
            try
            {
                step();
            }
            catch (PlatformException failure)
            {
                refusal ??= failure;
            }
        }

        return refusal;
    }

    private static string TrunkOf(KernelCard card, char end) => $"fl{card.Chassis:x8}{end}{card.Slot}";

    private static IEnumerable<Link> Peers(IEnumerable<Link> links, KernelCard card) =>
        links.Where(link => link.Kind == "veth" && link.Name.StartsWith($"fp{card.Chassis:x8}", StringComparison.Ordinal));

    private static void Leave(int way, KernelCard card)
    {
        using var holder = CardProgram.On(way);
        if (holder?.Record.Card == card) holder.Detach(way);
    }

    private void KeepTrunk(Dictionary<int, Link> links)
    {
        var mac = MacAddress.OfInterface(card.Chassis, InterfaceName.None);
        var (near, far) = Pair(links, (TrunkOf(card, 'a'), FarDevices.Trunk), (TrunkOf(card, 'b'), FarDevices.TrunkPeer), mac, LargestMtu);
        Attach(near);
        foreach (var end in new[] { near, far }) netlink.Write(end, DeviceSetting.Up, 1);
    }

    private void KeepWay(Link? way)
    {
        if (way?.Index != Map.Way && Map.Way != 0) Leave(Map.Way, card);
        using var holder = way is null ? null : CardProgram.On(way.Index);
        if (way is not null && holder is not null && holder.Record.Card != card) throw Requirements.Held(way, holder.Record.Card);
        (Map.WayMtu, Map.Way) = (way?.Mtu ?? 0, way?.Index ?? 0);
        if (way is not null) Attach(way);
    }

    private void KeepStandIn(StandIn want, Dictionary<int, Link> links, List<KernelAddress> present)
    {
        var (name, number) = (want.Port.Brief.ToLowerInvariant().Replace('/', '-'), FarDevices.NumberOf(want.Port));
        var peerEnd = ($"fp{card.Chassis:x8}{number & 0xFFFF:x4}", FarDevices.PeerOf(want.Port));
        if (links.GetValueOrDefault(number) is { } old && old.Name != name && links.GetValueOrDefault(peerEnd.Item2)?.Name == peerEnd.Item1)
        {
            // Another port of that card now has this number.
            netlink.Delete(old);
            links.Remove(number);
        }

        var (device, peer) = Pair(links, (name, number), peerEnd, want.Mac, want.Mtu);
        if (device.Mac != want.Mac) netlink.SetMac(device, want.Mac);
        if (want.Addresses.All(address => address.Family is Family.IPv4)) netlink.Write(device, DeviceSetting.IPv6Disabled, 1);
        claims.Route(device, want.Addresses);
        netlink.Write(device, DeviceSetting.Up, want.IsEnabled ? 1 : 0);
        netlink.Write(peer, DeviceSetting.Up, want.HasCarrier ? 1 : 0);
        Prefix[] usable = [.. want.Addresses.Where(address => want.IsEnabled || address.Family is Family.IPv4)];
        netlink.Reconcile(want.Port, number, program.Record.Mark, usable, present);
    }

    /// <summary>A veth pair whose peer leads into the program. It gets that last, so a pair that has it is ready.</summary>
    private (Link Device, Link Peer) Pair(
        Dictionary<int, Link> links, (string Name, int Index) near, (string Name, int Index) far, MacAddress mac, int mtu)
    {
        var (device, peer) = (links.GetValueOrDefault(near.Index), links.GetValueOrDefault(far.Index));
        if (device?.Name != near.Name || peer is null)
        {
            var error = netlink.AddVeth(near.Name, mac, far.Name, near.Index, peerIndex: far.Index);
            if (error is Errno.Exists or Errno.Busy)
                throw new PlatformException($"Cannot make '{near.Name}'. Its name is taken, or another line card has a fabric link here.");
            error.Check($"create {near.Name}");
            (device, peer) = (Find(near.Index), Find(far.Index));
        }

        foreach (var end in new[] { device, peer }.Where(end => end.Mtu != mtu)) netlink.SetMtu(end, mtu);
        using var holder = program.IsOn(peer.Index) ? null : CardProgram.On(peer.Index);
        if (holder is null && !program.IsOn(peer.Index))
        {
            netlink.Prepare(device);
            foreach (var end in new[] { device, peer }) netlink.Write(end, DeviceSetting.IPv6Disabled, 1);
        }

        Attach(peer);
        return (device, peer);
    }

    private Link Find(int index) => netlink.FindLink(index) ?? throw Errno.NoDevice.Failure("find a device of the fabric link");

    private void Attach(Link link)
    {
        if (!program.IsOn(link.Index)) program.Attach(link.Index);
    }

    /// <summary>struct link.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct Row
    {
        public Words Addresses, Devices;
        public int Way, WayMtu, Slot, Steward, Notes;
        public InlineArray2<ushort> MtracePorts;
    }

    [InlineArray(IFabricLink.Width)]
    private struct Words
    {
        private int first;
    }
}
