using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Hosts;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Dataplane.Linux.Ports;
using Fabric.Dataplane.Linux.Vpns;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux;

/// <summary>
/// Puts one card into a network namespace, or takes it out. Cards share marks and a sysctl, so one at a time does this:
/// the lock is an abstract socket's name, which belongs to the namespace and is freed when its process dies.
/// </summary>
internal sealed class Installation : IDisposable
{
    /// <summary>The protocol number of the first chassis in a namespace. Each further one takes the next that is free.</summary>
    public const byte FirstMark = 220;

    private const byte LastMark = 249;
    private const int UnixFamily = 1, Stream = 1;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);

    private readonly SafeFileHandle turn = Libc.OpenSocket(UnixFamily, Stream, "a lock");
    private readonly NetlinkSocket netlink;
    private readonly KernelCard card;
    private readonly TimeProvider time;
    private readonly Dictionary<KernelCard, CardProgram> cards = [];
    private readonly List<Link> portLinks;

    public Installation(NetlinkSocket netlink, KernelCard card, IEnumerable<string> devices, TimeProvider time)
    {
        (this.netlink, this.card, this.time) = (netlink, card, time);
        byte[] name = [UnixFamily, 0, .. "\0fabric-installation"u8];
        Patience.Retry(time, LongestWait, Errno.AddressInUse, () => Libc.bind(turn, name, name.Length) < 0 ? Errno.Last : default)
            .Check("get a turn after another line card that is starting or stopping in this network namespace");

        portLinks = [.. devices.Select(device => netlink.FindLink(device)).OfType<Link>()];
        var taps = netlink.AllLinks().Where(link => link.Name.StartsWith(KernelCard.TapPrefix, StringComparison.Ordinal));
        foreach (var program in taps.Concat(portLinks).Select(link => CardProgram.On(link.Index)).OfType<CardProgram>())
        {
            if (!cards.TryAdd(program.Record.Card, program)) program.Dispose();
        }
    }

    /// <summary>Loads the program, over the card's live table if it has one.</summary>
    public CardProgram Load()
    {
        var earlier = cards.GetValueOrDefault(card);
        if (earlier is not null && earlier.Record.LayoutVersion != Layout.Version)
        {
            throw new PlatformException(
                $"The table of {card} is from a release with another layout. Remove it with 'fabric stop --state DIR' and start again.");
        }

        var mark = earlier?.Record.Mark ?? ChooseMark();
        var sibling = cards.FirstOrDefault(other =>
            other.Key.Chassis == card.Chassis && other.Value.Record.LayoutVersion == Layout.Version);
        var program = CardProgram.Load(earlier, sibling.Value);
        (program.Record.LayoutVersion, program.Record.Card, program.Record.Mark) = (Layout.Version, card, mark);
        return program;
    }

    /// <summary>Frees the devices that have moved to this card from another slot of its chassis.</summary>
    public void ReleaseFromOtherSlots()
    {
        foreach (var link in portLinks)
        {
            using var holder = CardProgram.On(link.Index);
            if (holder is not null && holder.Record.Card.Chassis == card.Chassis && holder.Record.Card != card)
                new DeviceClaims(netlink, holder).Release(link.Index);
        }
    }

    public void Remove()
    {
        // A running card would take its ports back as they are released. Opening its tap proves that there is none.
        if (netlink.FindLink(card.ProtocolTap) is not null) new PuntTap(card.ProtocolTap, netlink, time).Dispose();

        if (cards.Remove(card, out var found))
        {
            using var program = found;
            var claims = new DeviceClaims(netlink, program);
            var isLast = cards.Keys.All(other => other.Chassis != card.Chassis);
            FabricLink.Remove(netlink, program);
            Shadows.Remove(netlink, card.Chassis, device => isLast || claims.Devices.Contains(device));
            foreach (var device in claims.Devices) claims.Release(device);
            if (isLast)
            {
                VpnSpace.RemoveAll(card.Chassis);
                RemoveMarked(program.Record.Mark);
                VethPairs.RemoveAll(netlink, card.Chassis);
            }

            // The last card to leave turns forwarding off.
            if (program.Record.RestoresIPv6Forwarding && cards.Count > 0) cards.Values.First().Record.RestoresIPv6Forwarding = true;
            else if (program.Record.RestoresIPv6Forwarding) Sysctl.IPv6Forwarding.Write(0);
        }

        // The protocol tap goes last: while it is there, a removal that was cut short can be run again.
        if (netlink.FindLink(card.DataTap) is { } dataTap) netlink.Delete(dataTap);
        if (netlink.FindLink(card.ProtocolTap) is { } protocolTap) netlink.Delete(protocolTap);
    }

    public void Dispose()
    {
        foreach (var program in cards.Values) program.Dispose();
        turn.Dispose();
    }

    private byte ChooseMark()
    {
        if (cards.FirstOrDefault(other => other.Key.Chassis == card.Chassis).Value is { } sibling) return sibling.Record.Mark;
        for (var mark = FirstMark; mark <= LastMark; mark++)
        {
            if (cards.Values.All(other => other.Record.Mark != mark)) return mark;
        }

        throw new PlatformException($"This network namespace already has {LastMark - FirstMark + 1} chassis. Use another namespace.");
    }

    private void RemoveMarked(byte mark)
    {
        foreach (var route in netlink.AllRoutes().Where(route => route.Protocol == mark)) netlink.Delete(route);
        foreach (var address in netlink.AllAddresses().Where(address => address.Protocol == mark)) netlink.Delete(address);
    }
}
