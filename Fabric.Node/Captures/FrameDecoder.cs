using Fabric.Node.LineCards;
using Fabric.Protocols.Bfd.Wire;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Mtrace;
using Fabric.Protocols.Mtrace.Wire;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Node.Captures;

/// <summary>A control packet's name and fields, or why the router would drop it.</summary>
internal sealed record Decoded(string? Message, object? Fields = null, string? Error = null)
{
    public Datagram? Packet { get; init; }

    public List<int> Vlans { get; init; } = [];
}

/// <summary>Puts the frames of one capture through the router's own parsers.</summary>
internal sealed class FrameDecoder
{
    private const byte FragmentHeader = 44;

    private readonly LinkFragments fragments = new(TimeProvider.System);
    private readonly SessionStreams sessions = new();

    /// <summary>Nothing for a frame that is no control packet. A TCP segment may complete several messages.</summary>
    public IEnumerable<Decoded> Decode(CapturedFrame captured)
    {
        if (LinkLayer.Refusal(captured.LinkType) is { } refusal) return [new(null, Error: refusal)];
        List<int> vlans = [];
        if (LinkLayer.Untagged(captured, vlans) is not { } frame) return [];
        var isControl = LooksLikeControl(frame.AsSpan(IpFrame.EthernetLength));
        if ((isControl ? fragments.Join(frame) : frame) is not { } whole) return [new("ip-fragment") { Vlans = vlans }];

        var (packet, fault) = IpFrame.Parse(whole);
        if (packet is null)
        {
            var error = captured.IsCut ? "the capture kept only the start of the packet" : fault;
            return isControl ? [new(null, Error: error) { Vlans = vlans }] : [];
        }

        var messages = SessionStreams.IsIn(packet) ? sessions.Decode(packet) : Decode(packet) is { } only ? [only] : [];
        return messages.ConvertAll(decoded => decoded with { Packet = packet, Vlans = vlans });
    }

    /// <summary>By the protocol number alone, for a packet whose IP header may not be sound.</summary>
    private static bool LooksLikeControl(ReadOnlySpan<byte> ip) => ip.Length > 9 && (ip[0] >> 4 == 6
        ? (IpProtocol)(ip[6] == FragmentHeader && ip.Length > 40 ? ip[40] : ip[6]) is IpProtocol.Pim or IpProtocol.HopByHop
        : (IpProtocol)ip[9] is IpProtocol.Pim or IpProtocol.Igmp);

    public static Decoded? Decode(Datagram packet) =>
        packet.Protocol is IpProtocol.Pim ? Either(PimMessage.Parse(packet), PimFields.Of)
        : IsMtrace(packet) ? Either(TraceMessage.Parse(packet), Mtrace)
        : MembershipMessage.IsIn(packet) ? Either(MembershipMessage.Parse(packet), message => Membership(message, packet.Family))
        : AutoRpMessage.IsIn(packet) ? Either(AutoRpMessage.Parse(packet), AutoRp)
        : ControlPacket.IsIn(packet) ? Either(ControlPacket.Parse(packet), Bfd)
        : null;

    private static Decoded Either<T>(Parsed<T> parsed, Func<T, Decoded> describe)
        where T : class => parsed.Value is { } message ? describe(message) : new(null, Error: parsed.Fault);

    /// <summary>A capture does not say which port was configured, so Mtrace2 is known by this router's default and by IANA's.</summary>
    private static bool IsMtrace(Datagram packet) => Version1.IsIn(packet) || (packet.Protocol is IpProtocol.Udp
        && !packet.Destination.IsRoutableGroup
        && Udp.PortsOf(packet) is (MtraceSettings.DefaultPort or Version2.AssignedPort, _)
            or (_, MtraceSettings.DefaultPort or Version2.AssignedPort));

    private static Decoded Mtrace(TraceMessage message) => new($"mtrace-{message.Kind}".ToLowerInvariant(), new
    {
        Version = (int)message.Version,
        Source = TraceResult.Known(message.Channel.Source),
        Group = TraceResult.Known(message.Channel.Group),
        message.Receiver,
        message.Client,
        ClientPort = message.Version is TraceVersion.V2 ? message.ClientPort : (int?)null,
        message.QueryId,
        message.MaxHops,
        Hops = message.Blocks.Select(block => HopRow.Of(message.Version, block)).ToList(),
    });

    private static Decoded AutoRp(AutoRpMessage message) =>
        new(message.IsDiscovery ? "auto-rp-discovery" : "auto-rp-announcement", new { message.Holdtime, message.Rps });

    private static Decoded Bfd(ControlPacket packet) => new("bfd", new
    {
        packet.State,
        packet.Diagnostic,
        packet.MyDiscriminator,
        packet.YourDiscriminator,
        TransmitMs = packet.Timers.Transmit.TotalMilliseconds,
        ReceiveMs = packet.Timers.Receive.TotalMilliseconds,
        packet.Timers.Multiplier,
        IsPoll = packet.Has(ControlBits.Poll),
        IsFinal = packet.Has(ControlBits.Final),
    });

    private static Decoded Membership(MembershipMessage message, Family family)
    {
        // MLDv1 is held as IGMPv2, and MLDv2 as IGMPv3.
        var (protocol, version) = (family.Pick("igmp", "mld"), (int)message.Version - family.Pick(0, 1));
        return message switch
        {
            Query { Version: MembershipVersion.V3 } query => new("query", new
            {
                protocol,
                version,
                query.Group,
                MaxResponseMs = (int)query.MaxResponseTime.TotalMilliseconds,
                query.SuppressesRouters,
                query.Robustness,
                query.Interval,
                query.Sources,
            }),
            Query query =>
                new("query", new { protocol, version, query.Group, MaxResponseMs = (int)query.MaxResponseTime.TotalMilliseconds }),
            Report { Version: MembershipVersion.V3 } report => new("report", new { protocol, version, report.Records }),
            Report report => new(report.IsLeave ? "leave" : "report", new { protocol, version, report.Records[0].Group }),
            _ => new("unsupported", new { protocol, ((UnknownMembershipMessage)message).Type }),
        };
    }
}
