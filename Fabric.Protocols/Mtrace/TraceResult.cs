using Fabric.Protocols.Mtrace.Wire;

namespace Fabric.Protocols.Mtrace;

internal enum TraceEnd
{
    ReachedSource,
    ReachedRp,
    HopLimit,

    /// <summary>The last hop's code says why.</summary>
    Stopped,

    /// <summary>The router after the last hop did not answer.</summary>
    NoReply,
}

/// <summary>What an <c>mtrace</c> command has found. It is also its JSON.</summary>
internal sealed record TraceResult(
    int Version, Address? Source, Address? Group, Address Destination, int MaxHops, int? Port, IReadOnlyList<HopRow> Hops, TraceEnd End)
{
    /// <summary>The Query for the whole path got no Reply.</summary>
    public bool IsHopByHop { get; init; }

    public long? RoundTripMs { get; init; }

    public static TraceResult Of(TraceCommand command, Address destination, IEnumerable<ResponseBlock> path, TraceEnd end) => new(
        (int)command.Version, Known(command.Channel.Source), Known(command.Channel.Group), destination, command.MaxHops,
        command.Version is TraceVersion.V2 ? command.Port : null, [.. path.Select(block => HopRow.Of(command.Version, block))], end);

    public static Address? Known(Address address) => address.IsAny ? null : address;
}

/// <summary>One response block. What the router left out, or its format has no field for, is null.</summary>
internal sealed record HopRow(
    Address? Incoming, Address? Outgoing, uint? IncomingId, uint? OutgoingId, Address? Upstream,
    ulong? InputPackets, ulong? OutputPackets, ulong? ChannelPackets, bool CountsManySources,
    string? Protocol, string? UnicastProtocol, int? PrefixLength, bool IsGroupState, int? TtlThreshold, string Code)
{
    public static HopRow Of(TraceVersion version, ResponseBlock block)
    {
        var (isIPv6, hasRoute) = (block.Incoming.Family is Family.IPv6, !block.Incoming.IsAny);
        return new(
            TraceResult.Known(block.Incoming), TraceResult.Known(block.Outgoing), isIPv6 ? block.IncomingId : null,
            isIPv6 ? block.OutgoingId : null, TraceResult.Known(block.Upstream), hasRoute ? block.InputPackets : null,
            block.ArrivalTime == 0 && !hasRoute ? null : block.OutputPackets, hasRoute ? block.ChannelPackets : null,
            block.CountsManySources, ProtocolNumbers.NameOfMulticast(version, block.MulticastProtocol),
            ProtocolNumbers.NameOfUnicast(block.UnicastProtocol), hasRoute ? block.PrefixLength : null, block.PrefixLength is null,
            isIPv6 ? null : block.TtlThreshold, NameOf(block.Code));
    }

    /// <summary>As RFC 8487 spells it.</summary>
    private static string NameOf(ForwardingCode code) =>
        Enum.IsDefined(code) ? System.Text.Json.JsonNamingPolicy.SnakeCaseUpper.ConvertName($"{code}") : $"0x{(int)code:X2}";
}
