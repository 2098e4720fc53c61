using static Fabric.Tests.Dataplane.Frames;

namespace Fabric.Tests.Dataplane;

/// <summary>A neighbor on one of a rig's cables, which it gives a subnet. Its frames follow RFC 791, 826, 4861 and 8200.</summary>
internal sealed class Peer
{
    private readonly Rig rig;
    private readonly Queue<byte[]> heard = [];

    public Peer(Rig rig, InterfaceName port, string family)
    {
        (this.rig, Port, Family) = (rig, port, Enum.Parse<Family>(family));
        var number = port.Bits & 0xFFFF;
        Router = Address.Parse(Family.Pick($"10.0.{number}.1", $"2001:db8:{number}::1"));
        Address = Router.Plus(1);
        rig.SetAddresses(port, Family is Family.IPv4 ? [new(Router, 24)] : [new(Router, 64), Prefix.Parse("fe80::1/64")]);
    }

    public InterfaceName Port { get; }

    public Family Family { get; }

    public Address Router { get; }

    public Address Address { get; set; }

    /// <summary>Where a frame's IP payload begins.</summary>
    public int Payload => Family.Pick(34, 54);

    public byte[] Frame(Address to, byte protocol, byte[] payload, byte ttl = 64) =>
        Ip(new(Address, to), protocol, payload, ttl).With(0, Bytes(rig.MacOf(Port)));

    public void Send(Address to, byte protocol, byte[] payload, byte ttl = 64) => rig.Inject(Port, Frame(to, protocol, payload, ttl));

    public void SendFragment(byte protocol, byte[] part, int offset, bool hasMore)
    {
        var frame = Family is Family.IPv4
            ? Resealed(Frame(Router, protocol, part).With(18, [0, 7, .. Word(offset / 8 | (hasMore ? 0x2000 : 0))]))
            : Frame(Router, 44, [protocol, 0, .. Word(offset | (hasMore ? 1 : 0)), 0, 0, 0, 7, .. part]);
        rig.Inject(Port, frame);
    }

    /// <summary>Sends ICMP, filling in its checksum.</summary>
    public void SendIcmp(Address to, byte[] message)
    {
        byte[] pseudoHeader = Family is Family.IPv4 ? [] : [.. Bytes(Address), .. Bytes(to), .. Word(message.Length), 0, IcmpV6];
        Send(to, Family.Pick<byte>(1, IcmpV6), message.With(2, Word(Checksum([.. pseudoHeader, .. message]))), ttl: 255);
    }

    /// <summary>Waits until the router asks for this neighbor's MAC address, and answers.</summary>
    public void Answer()
    {
        if (Family is Family.IPv4)
        {
            var request = Next(frame => frame[12..14] is [8, 6] && frame[21] == 1 && frame.AsSpan(38).StartsWith(Bytes(Address)));
            byte[] reply = [.. request[14..21], 2, .. Bytes(HostMac), .. Bytes(Address), .. request[22..32]];
            rig.Inject(Port, [.. request[6..12], .. Bytes(HostMac), 8, 6, .. reply]);
            return;
        }

        var solicitation = Next(frame => ProtocolOf(frame) == IcmpV6 && frame[54] == 135 && frame.AsSpan(62).StartsWith(Bytes(Address)));
        Assert.Equal([0x33, 0x33, 0xFF, .. Bytes(Address)[13..]], solicitation[..6]);
        SendIcmp(Address.Read(solicitation.AsSpan(22, 16)), [136, 0, 0, 0, 0x60, 0, 0, 0, .. Bytes(Address), 2, 1, .. Bytes(HostMac)]);
    }

    /// <summary>Asks for the router's MAC address, and returns the answer.</summary>
    public MacAddress Ask()
    {
        if (Family is Family.IPv6)
        {
            SendIcmp(Router, [135, .. new byte[7], .. Bytes(Router), 1, 1, .. Bytes(HostMac)]);
            return MacAddress.Read(Next(frame => ProtocolOf(frame) == IcmpV6 && frame[54] == 136).AsSpan(6));
        }

        byte[] request = [0, 1, 8, 0, 6, 4, 0, 1, .. Bytes(HostMac), .. Bytes(Address), .. new byte[6], .. Bytes(Router)];
        rig.Inject(Port, [.. Enumerable.Repeat<byte>(0xFF, 6), .. Bytes(HostMac), 8, 6, .. request]);
        return MacAddress.Read(Next(frame => frame[12..14] is [8, 6] && frame[21] == 2).AsSpan(22));
    }

    public byte[] Next(byte protocol) => Next(frame => ProtocolOf(frame) == protocol && (frame[0] & 1) == 0);

    /// <summary>Waits for the next such frame, passing over all others.</summary>
    public byte[] Next(Func<byte[], bool> wanted)
    {
        byte[] found = null;
        Recorder.Eventually(() =>
        {
            foreach (var frame in rig.CollectAll(Port)) heard.Enqueue(frame);
            while (found is null && heard.TryDequeue(out var frame)) found = wanted(frame) ? frame : null;
            return found is not null;
        });
        return found;
    }

    public static byte[] Resealed(byte[] ipv4) => ipv4.With(24, Word(Checksum(ipv4.With(24, 0, 0)[14..34])));

    public static byte[] Bytes(Address address) => address.ToIPAddress().GetAddressBytes();

    private static byte[] Bytes(MacAddress mac) => [.. BitConverter.GetBytes(mac.Bits).Take(6).Reverse()];

    private static int ProtocolOf(byte[] frame) => frame[12..14] switch { [8, 0] => frame[23], [0x86, 0xDD] => frame[20], _ => -1 };
}
