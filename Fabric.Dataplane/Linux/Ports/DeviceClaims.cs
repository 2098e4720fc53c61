using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Native;
using Fabric.Dataplane.Linux.Netlink;

namespace Fabric.Dataplane.Linux.Ports;

/// <summary>Takes devices for a card, and gives them back as they were. Either can be run again after a crash at any point.</summary>
internal sealed class DeviceClaims(NetlinkSocket netlink, CardProgram program)
{
    private const sbyte Absent = sbyte.MinValue;
    private const int NoAddressGeneration = 1;

    public List<int> Devices => [.. Claims.ToArray().Select(claim => claim.Device).Where(device => device != 0)];

    private Span<CardRecord.Claim> Claims => program.Record.Claims;

    /// <summary>Makes a device one of the card's ports. One that is new to the card is also brought up or down.</summary>
    public void Take(Link link, bool up)
    {
        if (program.IsOn(link.Index)) return;
        using var holder = CardProgram.On(link.Index);
        var isAdopted = holder?.Record.Card == program.Record.Card;
        if (holder is not null && !isAdopted) throw Requirements.Held(link, holder.Record.Card);

        if (IndexOf(link.Index) < 0) Save(link);
        netlink.Write(link, DeviceSetting.AllMulticast, 1);
        netlink.Prepare(link);
        if (!isAdopted) netlink.Write(link, DeviceSetting.Up, up ? 1 : 0);
        program.Attach(link.Index);
    }

    /// <summary>Lets the kernel route unicast for the families that a port has addresses in.</summary>
    public void Route(Link link, IReadOnlyList<Prefix> addresses)
    {
        if (addresses.Any(address => address.Family is Family.IPv4)) netlink.Write(link, DeviceSetting.IPv4Forwarding, 1);
        else if (IndexOf(link.Index) < 0) netlink.Write(link, DeviceSetting.IPv4Forwarding, 0);
        else Restore(link, DeviceSetting.IPv4Forwarding);

        if (addresses.All(address => address.Family is Family.IPv4)) return;
        netlink.Write(link, DeviceSetting.IPv6Disabled, 0);
        if (Sysctl.IPv6Forwarding.Read() is not 0) return;
        program.Record.RestoresIPv6Forwarding = true;
        Sysctl.IPv6Forwarding.Write(1);
    }

    /// <summary>
    /// A bridge port takes every frame, and the kernel does not speak on it unless that would cost somebody's addresses.
    /// In a VPN instance only the interface's shadow speaks.
    /// </summary>
    public void Bridge(Link link, bool isBridged, bool keepsIPv6, bool isBound)
    {
        if (isBridged) netlink.Write(link, DeviceSetting.Promiscuous, 1);
        else Restore(link, DeviceSetting.Promiscuous);

        if (keepsIPv6 && !isBound) return;
        if (isBridged || isBound) netlink.Write(link, DeviceSetting.IPv6Disabled, 1);
        else Restore(link, DeviceSetting.IPv6Disabled);
    }

    public void Release(int device)
    {
        if (netlink.FindLink(device) is { } link)
        {
            using var holder = CardProgram.On(device);
            if (holder is null || holder.Record.Card == program.Record.Card)
            {
                holder?.Detach(device);
                var mark = program.Record.Mark;
                foreach (var address in netlink.AllAddresses().Where(a => a.Device == device && a.Protocol == mark))
                    netlink.Delete(address);
                foreach (var setting in Enum.GetValues<DeviceSetting>()) Restore(link, setting);
                RestoreLinkLocal(link);
            }
        }

        if (IndexOf(device) is >= 0 and var index) Claims[index].Device = 0;
    }

    private void Save(Link link)
    {
        var index = IndexOf(0);
        if (index < 0) throw new PlatformException($"Cannot take {link.Name}: a line card has at most {CardRecord.MaxClaims} ports.");
        ref var claim = ref Claims[index];
        foreach (var setting in Enum.GetValues<DeviceSetting>()) claim.Saved[(int)setting] = (sbyte?)netlink.Read(link, setting) ?? Absent;
        Volatile.Write(ref claim.Device, link.Index);
    }

    private void Restore(Link link, DeviceSetting setting)
    {
        if (IndexOf(link.Index) is >= 0 and var index && Claims[index].Saved[(int)setting] is not Absent and var value)
            netlink.Write(link, setting, value);
    }

    // Fabric's link-local address may have displaced the kernel's, which makes a new one when its mode changes.
    private void RestoreLinkLocal(Link link)
    {
        var mode = Sysctl.Of(Family.IPv6, link.Name, "addr_gen_mode");
        if (netlink.AllAddresses().Any(a => a.Device == link.Index && a.Prefix.Address.IsLinkLocal)) return;
        if (mode.Read() is not { } original || netlink.FindLink(link.Index) is not { HasCarrier: true }) return;
        mode.Write(NoAddressGeneration);
        mode.Write(original);
    }

    private int IndexOf(int device)
    {
        var claims = Claims;
        for (var i = 0; i < claims.Length; i++)
        {
            if (claims[i].Device == device) return i;
        }

        return -1;
    }
}
