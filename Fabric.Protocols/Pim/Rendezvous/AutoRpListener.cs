using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>Learns RPs from Auto-RP's announcement and discovery messages. It sends nothing.</summary>
internal sealed class AutoRpListener : IRouterMachine
{
    private readonly RouterContext router;

    // Apart, so that announcements cannot use up the room of a mapping agent's word.
    private readonly HeldFacts<MappingFact> announced, discovered;

    public AutoRpListener(RouterContext router, IReadOnlyList<Fact> earlier)
    {
        this.router = router;
        var byOrigin = earlier.OfType<MappingFact>().ToLookup(fact => fact.Mapping.Origin);
        (announced, discovered) = (new(router, byOrigin[RpOrigin.Announcement]), new(router, byOrigin[RpOrigin.Discovery]));
        Reconfigure();
    }

    public Instant Deadline => Instant.Min(announced.Deadline, discovered.Deadline);

    private bool IsListening => router.Settings.Routing.IPv4.IsMulticastEnabled && router.Settings.Pim.IPv4.Rendezvous.ListensToAutoRp;

    public void Reconfigure()
    {
        if (IsListening) return;
        announced.Remove(_ => true);
        discovered.Remove(_ => true);
    }

    public void Receive(Packet packet)
    {
        if (!AutoRpMessage.IsIn(packet.Datagram)) return;
        var parsed = AutoRpMessage.Parse(packet.Datagram);
        Counter? refusal = !IsListening ? Counter.NotEnabled
            : parsed.Value is not { } message ? parsed.Counter
            : packet.Datagram.Destination != message.Group ? Counter.BadSender
            : router.Settings.Routing.IPv4.IsBoundary(packet.Interface, message.Group) ? Counter.Filtered
            : null;
        if (refusal is { } reason)
        {
            router.Count(reason, Counter.AutoRpReceived);
            return;
        }

        router.Count(Counter.AutoRpReceived);
        Learn(parsed.Value!);
    }

    public void Tick()
    {
        announced.RemoveExpired();
        discovered.RemoveExpired();
    }

    /// <summary>A message has all the ranges of each RP in it, and a mapping agent names one RP for each range.</summary>
    private void Learn(AutoRpMessage message)
    {
        var (origin, mappings) = message.IsDiscovery ? (RpOrigin.Discovery, discovered) : (RpOrigin.Announcement, announced);
        var listed = message.Rps.SelectMany(rp => rp.Ranges.Select(range =>
            new LearnedRp(range.Groups.Network, rp.Address, 0, 0, IsBidir: false) { Origin = origin, IsNegative = range.IsNegative }))
            .ToList();
        var all = GroupRanges.All.IPv4;
        if (listed.RemoveAll(rp => !LearnedRp.IsReachable(rp.Rp) || !all.Covers(rp.Groups)) > 0) router.Count(Counter.Malformed);

        var (kept, rps) = (listed.Select(rp => (rp.Groups, rp.Rp)).ToHashSet(), message.Rps.Select(rp => rp.Address).ToHashSet());
        var decided = listed.Where(_ => message.IsDiscovery).Select(rp => rp.Groups).ToHashSet();
        mappings.Remove(fact => fact.Mapping is var (groups, rp, _, _, _)
            && !kept.Contains((groups, rp)) && (rps.Contains(rp) || decided.Contains(groups)));

        var expires = message.Holdtime == TimeSpan.Zero ? Instant.Never : router.Now + message.Holdtime;
        foreach (var rp in listed)
        {
            mappings.Put(new(rp, message.Holdtime, mappings.Find(rp.KeyAs(ItemKind.RpMapping))?.Since ?? router.Now, expires));
        }
    }
}
