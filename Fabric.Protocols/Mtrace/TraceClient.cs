using Fabric.Protocols.Mtrace.Wire;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Mtrace;

/// <summary>
/// One <c>mtrace</c> command (RFC 8487, section 5). It asks for the whole path. If no Reply comes it asks for one hop, then for two,
/// and so on until none comes, which shows where the fault is.
/// </summary>
internal sealed class TraceClient
{
    /// <summary>Between the Queries of a search, which so stay within every router's allowance.</summary>
    private static readonly TimeSpan Pace = TimeSpan.FromSeconds(2) / MtraceLimits.PerInterface;

    private readonly TraceCommand command;
    private readonly Departure first;
    private readonly Func<int> nextId;
    private readonly Instant giveUpAt;

    // The Replies to the present Query, each under the number of hops before it (5.9).
    private readonly SortedDictionary<int, ValueList<ResponseBlock>> parts = [];
    private List<ResponseBlock> path = [];
    private TraceMessage? pending;
    private TimeSpan? roundTrip;
    private Instant sentAt;

    // The hops that the search asks for; zero until it begins.
    private int reach;

    private TraceClient(TraceCommand command, Departure first, Func<int> nextId, Instant now) =>
        (this.command, this.first, this.nextId, Deadline, giveUpAt) = (command, first, nextId, now, now + MtraceLimits.LongestTrace);

    public Instant Deadline { get; private set; }

    /// <summary>Null until the trace is over.</summary>
    public TraceResult? Result { get; private set; }

    public int Port => command.Port;

    /// <summary>A client, or why the trace cannot begin.</summary>
    public static (TraceClient? Client, string? Refusal) Start(TraceCommand command, Topology topology, Func<int> nextId, Instant now)
    {
        var (channel, port) = (command.Channel, topology.Settings.Mtrace[command.Channel.Family].Port);
        var root = channel.Source.IsAny ? topology.Rps[channel.Family].Find(channel.Group).Rp ?? channel.Source : channel.Source;

        // A host on one of this router's links cannot answer for itself, so the router does.
        var isHere = command.Destination is not { } end || topology.OwnAddresses.Contains(end)
            || (topology.LinkWith(end) is { IsNone: false } link && !topology.IsPimNeighbor(link, end));
        if (topology.GlobalToward(isHere ? root : command.Destination ?? root) is not { } own)
            return (null, $"No interface that is up has a global {channel.Family} address.");
        var destination = command.Destination ?? own;
        if (!isHere && topology.Routes[channel.Family].Find(destination) is null) return (null, $"No route leads to {destination}.");
        if (isHere && command.Port != port) return (null, $"This router is the last hop, and its mtrace port is {port}.");

        var query = new TraceMessage(command.Version, TraceKind.Query, command.MaxHops, channel, own, 0);
        query = command.Version is TraceVersion.V1 ? query with { Receiver = destination } : query with { ClientPort = port };
        return (new(command, new(query, own, destination), nextId, now) { IsLastHop = isHere }, null);
    }

    /// <summary>Whether its Queries are for this router to answer.</summary>
    public bool IsLastHop { get; private init; }

    /// <summary>Returns the Query that is due, if one is.</summary>
    public Departure? Tick(Instant now)
    {
        if (Result is not null || now < Deadline) return null;
        if (now >= giveUpAt || (pending is not null && reach > 0))
        {
            End(TraceEnd.NoReply);
            return null;
        }

        if (pending is not null || reach > 0) reach++;
        parts.Clear();
        pending = first.Message with { MaxHops = reach > 0 ? reach : command.MaxHops, QueryId = nextId() };
        (sentAt, Deadline) = (now, Instant.Min(now + command.Wait, giveUpAt));
        return first with { Message = pending };
    }

    /// <summary>False if the Reply is not to its present Query.</summary>
    public bool Receive(TraceMessage reply, Instant now)
    {
        if (pending is not { } query || reply.Blocks.Count == 0 || Identity(reply) != Identity(query)) return false;
        parts[reply.Returned] = reply.Blocks;
        List<ResponseBlock> whole = [];
        foreach (var (_, blocks) in parts.TakeWhile(part => part.Key == whole.Count)) whole.AddRange(blocks);
        if (whole is not [.., var last] || (last.Code is ForwardingCode.NoSpace && query.Version is TraceVersion.V2)) return true;

        (path, roundTrip, pending, Deadline) = (whole, now - sentAt, null, Instant.Max(now, sentAt + Pace));
        if (last.Code is ForwardingCode.ReachedRp) End(TraceEnd.ReachedRp);
        else if (IsFatal(last.Code)) End(TraceEnd.Stopped);
        else if (last.Upstream.IsAny || last.Upstream == query.Channel.Source)
            End(last.Incoming.IsAny ? TraceEnd.Stopped : last.PrefixLength is null && !last.CountsManySources ? TraceEnd.ReachedRp
                : TraceEnd.ReachedSource);
        else if (whole.Count < query.MaxHops) End(TraceEnd.Stopped);
        else if (whole.Count >= command.MaxHops) End(TraceEnd.HopLimit);
        return true;
    }

    private static (TraceVersion, Channel, Address, int) Identity(TraceMessage message) =>
        (message.Version, message.Channel, message.Client, message.QueryId);

    /// <summary>The codes at which a router ends a trace short of its goal (4.2.2 and 5.8.2).</summary>
    private static bool IsFatal(ForwardingCode code) => code is >= ForwardingCode.FatalError or ForwardingCode.WrongIf
        or ForwardingCode.NoRoute or ForwardingCode.RpfIf or ForwardingCode.NoMulticast or ForwardingCode.UnknownQuery;

    private void End(TraceEnd end)
    {
        (pending, Deadline) = (null, Instant.Never);
        Result = TraceResult.Of(command, first.To, path, end) with
        {
            IsHopByHop = reach > 0,
            RoundTripMs = (long?)roundTrip?.TotalMilliseconds,
        };
    }
}
