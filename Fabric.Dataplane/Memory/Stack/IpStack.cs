using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory.Stack;

/// <summary>
/// The unicast side of a simulated kernel: ARP and ND, ping, forwarding, fragments and local delivery. It sends no ICMP error.
/// All that a call causes is done before it returns. Any thread may call it, and so may a device that it is sending by.
/// </summary>
/// <param name="time">Ages neighbors and fragments.</param>
/// <param name="isRouter">Whether it forwards what is not its own.</param>
/// <param name="isLoopback">Whether an address belongs to the machine though to none of its devices.</param>
/// <param name="deliver">Takes each whole packet to the machine, but for TCP, and of ICMP only echo replies.</param>
internal sealed class IpStack(TimeProvider time, bool isRouter, Func<Address, bool> isLoopback, Action<HostPacket> deliver)
{
    private const int TypeOffset = 12;

    private readonly Lock gate = new();
    private readonly NeighborCache neighbors = new(time, isRouter);
    private readonly Reassembler fragments = new(time);
    private IRoutedDevice[] devices = [];
    private uint lastId;

    public StackRoutes Routes { get; } = new();

    public TcpStack Tcp => field ??= new(this, gate, time);

    public void Add(IRoutedDevice device)
    {
        lock (gate) devices = [.. devices, device];
    }

    public void Remove(IRoutedDevice device)
    {
        lock (gate) devices = Array.FindAll(devices, other => other != device);
        ForgetNeighbors(device);
    }

    /// <summary>For when a device goes down: it may come up on another cable.</summary>
    public void ForgetNeighbors(IRoutedDevice device)
    {
        lock (gate) neighbors.Forget(device);
    }

    /// <summary>False if the source is not the machine's, or there is no route.</summary>
    public bool Send(HostPacket packet)
    {
        using var _ = gate.EnterScope();
        var link = Array.Find(devices, device => device.Name == packet.Interface && !packet.Interface.IsNone);
        if (!IsOwn(packet.Source, link)) return false;
        if (IsOwn(packet.Destination, link))
        {
            var owner = packet.Destination.IsLinkLocal ? link : Array.Find(devices, device => device.Owns(packet.Destination));
            Accept(packet with { Payload = [.. packet.Payload], Interface = owner?.Name ?? InterfaceName.None });
            return true;
        }

        var way = packet.Interface.IsNone ? WayTo(packet.Destination) : WayBy(link, packet.Destination);
        if (way is not var (device, nextHop)) return false;
        foreach (var piece in IpPacket.FromSource(packet, ++lastId, device.Mtu)) neighbors.Send(device, nextHop, piece);
        return true;
    }

    /// <summary>Sends a whole packet by one device, to the next hop that the routes give for it there.</summary>
    public void SendBy(int device, IpPacket packet)
    {
        using var _ = gate.EnterScope();
        if (WayBy(Array.Find(devices, each => each.Device == device), packet.Destination) is var (link, nextHop))
            neighbors.Send(link, nextHop, packet);
    }

    /// <summary>The device that a packet to another host would leave by.</summary>
    public IRoutedDevice? DeviceTowards(Address destination)
    {
        lock (gate) return !IsOwn(destination, null) && WayTo(destination) is var (device, _) ? device : null;
    }

    /// <summary>Takes any frame that came in by a device, and ignores what is not for it. The array is neither changed nor kept.</summary>
    public void Receive(IRoutedDevice device, byte[] frame)
    {
        if (frame.Length < TypeOffset) return;
        var to = MacAddress.Read(frame);
        if (to != device.Mac && to != NeighborMessage.Broadcast && frame is not [0x33, 0x33, 0xFF, ..]) return;

        using var _ = gate.EnterScope();
        if (NeighborMessage.ReadArp(frame.AsSpan(TypeOffset)) is { } arp && device.Speaks(Family.IPv4))
            neighbors.Hear(device, arp, IsOwn(arp.Target, device));
        if (IpPacket.Read(frame.AsSpan(TypeOffset)) is not { } packet || !device.Speaks(packet.Family)) return;

        var isOwn = IsOwn(packet.Destination, device);
        if (!isOwn && !packet.Destination.IsMulticast)
        {
            if (isRouter && to == device.Mac) Forward(packet);
        }
        else if (fragments.Add(packet) is { } whole)
        {
            if (Icmp.IsIn(whole) && NeighborMessage.ReadDiscovery(whole, MacAddress.Read(frame.AsSpan(6))) is { } message)
                neighbors.Hear(device, message, device.Owns(message.Target));
            else if (isOwn && whole.Source.IsUnicast) Accept(whole with { Interface = device.Name });
        }
    }

    private void Accept(HostPacket packet)
    {
        if (packet.Protocol == TcpSegment.Protocol) Tcp.Receive(packet);
        else if (!Icmp.IsIn(packet) || packet.Payload[0] == UnicastFilter.EchoReply(packet.Source.Family)) deliver(packet);
        else if (Icmp.EchoReply(packet) is { } reply) Send(reply);
    }

    private void Forward(IpPacket packet)
    {
        if (packet is not { HopLimit: > 1, Source: { IsUnicast: true, IsLinkLocal: false }, Destination.IsUnicast: true }) return;
        if (WayTo(packet.Destination) is not var (device, nextHop)) return;
        foreach (var piece in packet.Forwarded().InTransit(device.Mtu)) neighbors.Send(device, nextHop, piece);
    }

    /// <summary>Any address of the machine is its own on every link, but for a link-local one.</summary>
    private bool IsOwn(Address address, IRoutedDevice? link) =>
        address.IsLinkLocal ? link?.Owns(address) is true : devices.Any(device => device.Owns(address)) || isLoopback(address);

    private (IRoutedDevice, Address)? WayTo(Address destination) => destination.IsLinkLocal
        ? null
        : Routes.Find(destination, Array.FindAll(devices, device => device.IsUp && device.Speaks(destination.Family)));

    /// <summary>A destination that no route leads to by that link is taken to be on it.</summary>
    private (IRoutedDevice, Address)? WayBy(IRoutedDevice? link, Address destination) =>
        link is { IsUp: true } && link.Speaks(destination.Family) ? Routes.Find(destination, [link]) ?? (link, destination) : null;
}
