using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Mtrace.Wire;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Mtrace;

/// <summary>
/// mtrace on one link: it decides which messages are worth the MPU's time (RFC 8487, 4.1.1, 4.2.1 and section 9),
/// and sends the MPU's own. The register tunnel's sends those that follow the routes.
/// </summary>
internal sealed class MtraceLink(LinkContext link) : ILinkMachine
{
    private readonly Allowance questions = new(MtraceLimits.PerInterface);
    private readonly Allowance replies = new(MtraceLimits.PerInterface);

    public Instant Deadline => Instant.Never;

    public IEnumerable<Fact> Facts => [];

    /// <summary>The settings are read as they are needed.</summary>
    public void Reconfigure()
    {
    }

    public void Receive(Datagram datagram)
    {
        var parsed = TraceMessage.Parse(datagram);
        var refusal = parsed.Value is { } message ? Refusal(datagram, message) : parsed.Counter;
        link.Count(refusal ?? Counter.TraceReceived);
        if (refusal is null) link.PassOn(datagram);
    }

    public void Obey(Change order)
    {
        if (order.Item is Packet packet) link.Send(packet.Datagram, packet.Counter);
    }

    /// <summary>It has no timer.</summary>
    public void Tick()
    {
    }

    private Counter? Refusal(Datagram datagram, TraceMessage message)
    {
        if (message.Client.IsMulticast || datagram.Destination.IsRoutableGroup) return Counter.Unsupported;
        if (message.Kind is TraceKind.Reply) return replies.Take(link.Now) ? null : Counter.RateLimited;

        // Version 1 lets a client have the Reply sent to another.
        var isFromItsSender = message.Kind is TraceKind.Request ? link.Link.IsOnLink(datagram.Source)
            : message.Version is TraceVersion.V1 || message.Client == datagram.Source;
        if (!isFromItsSender) return Counter.BadSender;
        if (message.HopsSoFar >= message.MaxHops) return Counter.OverLimit;
        if (!link.Settings.Permits(link.Settings.Mtrace[link.Family].ClientPolicy, message.Client)) return Counter.Filtered;
        return questions.Take(link.Now) ? null : Counter.RateLimited;
    }
}
