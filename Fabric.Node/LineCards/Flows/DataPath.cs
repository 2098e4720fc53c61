using Fabric.Dataplane.Table;
using Fabric.Protocols;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Wire;
using Fabric.Protocols.Vlans;

namespace Fabric.Node.LineCards.Flows;

/// <summary>
/// All that a line card does with multicast data in software. It tells the MPU of new flows, holds their first packets until they
/// have an entry, and puts packets into Registers. An entry punts only while it needs one of these.
/// </summary>
internal sealed class DataPath(int slot, CardPorts ports, EntryProgrammer entries)
{
    /// <summary>An entry whose source's tree has not come after this many packets stops looking out for duplicates.</summary>
    private const int MaxMirrored = 2000;

    private readonly Dictionary<EntryKey, Tracked> tracked = [];
    private readonly HeldPackets held = new();
    private readonly RecentCopies recent = new();
    private readonly PerFamily<RouteLimit> limits =
        new(new(Family.IPv4, ports.Table, entries.IsStale), new(Family.IPv6, ports.Table, entries.IsStale));

    private PerFamily<RpMap> rps = RpMap.Empty;

    public EventCounts Events { get; } = new(ports.Table);

    public FlowTable Flows => field ??= new(slot, ports.Table, Events);

    public Instant Now { get; set; }

    public Instant Deadline => Instant.Min(Flows.Deadline, held.Deadline);

    private RouterSettings Settings => Flows.Settings;

    public void Configure(RouterSettings settings)
    {
        Flows.Settings = settings;
        foreach (var family in Families.Both) Learn(new(family, rps[family].Learned));
        foreach (var family in Families.Both) limits[family].Configure(settings.Routing[family].RouteLimit);
        Obey([]);
    }

    /// <summary>Returns how many entries the table had no room for.</summary>
    public int Obey(Change[] changes)
    {
        changes = limits.IPv6.Admit(limits.IPv4.Admit(changes));
        foreach (var (item, removed) in changes)
        {
            if (item is ResetPimCounters counters) ports.Reset(counters);
            if (item is LearnedRpsOrder learned) Learn(learned);
            if (item is ResetEvents events) Events.Reset(events.Family);
            if (item is ResetFastCache cache) entries.Meter.ResetFast(cache);
            if (item is not ForwardingOrder order) continue;
            if (!removed) OnOrder(KeyOf(order), order);
            if (!removed && order is not { Tracking: Tracking.None, AwaitsSpt: false, Registers: null }) tracked[KeyOf(order)] = new(order);
            else if (tracked.Count > 0) tracked.Remove(KeyOf(order));
        }

        var refused = entries.Obey(changes, Punts);
        foreach (var (item, removed) in changes)
        {
            if (item is not ForwardingOrder order || removed) continue;
            foreach (var frame in held.Take(KeyOf(order))) Forward(KeyOf(order), frame, cameEarly: true);
        }

        Clear([.. changes.Select(change => change.Item).OfType<ClearEntry>().Select(each => new EntryKey(each.Interface, each.Channel))]);
        return refused;
    }

    public IEnumerable<Reading> ReadEntries() =>
        from reading in entries.Meter.Read()
        let key = KeyOf(reading.Entry)
        select BridgeKeys.IsOfMac(key)
            ? new MacEntryReading(slot, key.Domain, new(key.Channel.Group.Low), reading.Entry.Outgoing, reading.Packets)
            : (Reading)(reading with { IsStale = entries.IsStale(key), FlowEnds = Flows.EndOf(key, Now) });

    public void Sweep()
    {
        foreach (var key in tracked.Keys.Where(entries.IsStale).ToList()) tracked.Remove(key);
        foreach (var family in Families.Both) limits[family].DropStale();
        entries.Sweep();
        foreach (var family in Families.Both) limits[family].Recount();
        Obey([]);
    }

    public void Receive(Punted packet)
    {
        var (domain, frame, wasForwarded) = packet;
        var channel = frame.Channel;
        var isTunnel = domain == InterfaceName.RegisterTunnel;
        if (!channel.Source.IsUnicast) return;
        if (!isTunnel && !Settings.RunsMulticast(domain, channel.Family)) return;

        var isBidir = !isTunnel && Settings.Pim[channel.Family].Rendezvous.IsBidirEnabled
            && rps[channel.Family].Find(channel.Group).Mode is TreeMode.Bidir;
        var key = new EntryKey(domain, isBidir ? Channel.Shared(channel.Group) : channel);
        var order = tracked.GetValueOrDefault(key)?.Order;
        var wasPunting = order is not null && Punts(order);

        // A packet that missed may have been overtaken by its entry.
        var isMiss = !wasForwarded && ports.Table.Find(key) is null;
        var tracking = order?.Tracking ?? (isMiss ? Tracking.Brief : Tracking.None);
        if (!isTunnel && tracking is not Tracking.None && !Flows.See(key, tracking, isMiss, Now)) Refuse(Counter.OverLimit);
        else if (isMiss && !held.TryHold(key, frame, Now)) Refuse(Counter.QueueFull);

        if (wasForwarded) AfterForwarding(key, frame);
        else if (!isMiss) Forward(key, frame, cameEarly: !isTunnel);
        if (wasPunting && order is not null && !Punts(order) && !entries.IsStale(key)) entries.Obey([new(order)], Punts);

        void Refuse(Counter reason)
        {
            Count(key, reason);
            if (isMiss) Events.Add(key, ForwardingEvent.NoCacheDropped);
        }
    }

    /// <summary>An entry whose flow has ended, or is to be renewed, punts again until its next packet.</summary>
    public void Tick()
    {
        held.Tick(Now);
        AwaitPackets(Flows.Tick(Now));
    }

    private static EntryKey KeyOf(ForwardingOrder order) => new(order.Incoming, order.Channel);

    private void OnOrder(EntryKey key, ForwardingOrder order)
    {
        var before = tracked.GetValueOrDefault(key)?.Order;
        if (order.AwaitsSpt && before is not { AwaitsSpt: true }) Events.Add(key, ForwardingEvent.SptSwitch);

        // When the RPF interface moves, the packets that passed the check must not be counted with those that fail it.
        if (order.FailsRpf != (before?.FailsRpf ?? false)) entries.Meter.Zero(key);
        Flows.Track(key, order, entries.AwaitsSweep, Now);
    }

    private void AwaitPackets(List<EntryKey> keys)
    {
        Change[] again = [.. keys.Where(key => tracked.ContainsKey(key) && !entries.IsStale(key))
            .Select(key => new Change(tracked[key].Order))];
        if (again.Length > 0) entries.Obey(again, Punts);
    }

    /// <summary>The MPU removes those of the entries that only their flows kept.</summary>
    private void Clear(List<EntryKey> keys)
    {
        if (keys.Count == 0) return;
        keys.ForEach(Flows.Forget);
        entries.Renew(keys);
        AwaitPackets(keys);
    }

    private void Learn(LearnedRpsOrder learned) => rps = rps.With(learned.Family, new(learned.Family, Settings, learned.Rps));

    private bool Punts(ForwardingOrder order) => order.Registers is not null
        || (order.Tracking is not Tracking.None && Flows.Awaits(KeyOf(order), Now))
        || (order.AwaitsSpt && tracked.GetValueOrDefault(KeyOf(order))?.Mirrored < MaxMirrored);

    /// <summary>A stream in Registers has no way but this, so only packets that came before their entry have a limit on copies.</summary>
    private void Forward(EntryKey key, DataFrame frame, bool cameEarly)
    {
        if (ports.Table.Find(key) is not { } replicas) return;
        var served = recent.Served(frame, key.Domain, Now);

        // Only the forwarder knows which sub-VLAN a super VLAN's packet came from, and must not go back to.
        Replica[] copies =
            [.. replicas.Where(copy => copy.Action is ReplicaAction.Route && copy.Port != key.Domain && !served.Contains(copy.Port))];
        var allowed = cameEarly ? Math.Min(copies.Length, Settings.Routing[key.Channel.Family].MaxSoftwareCopies) : copies.Length;
        Events.Add(key, ForwardingEvent.CopyLimited, copies.Length - allowed);
        entries.Meter.Add(key, frame, allowed > 0 ? ports.Platform.Forward(frame.Bytes, copies.AsSpan(0, allowed)) : 0);
        AfterForwarding(key, frame);
    }

    private void AfterForwarding(EntryKey key, DataFrame frame)
    {
        if (tracked.GetValueOrDefault(key) is not { Order: var order } entry) return;
        if (order.AwaitsSpt)
        {
            recent.Add(frame, order, Now);
            entry.Mirrored++;
        }

        if (order.Registers is not { } path) return;
        if (frame.Routed() is not { } packet)
        {
            Count(key, Counter.TtlExpired);
            return;
        }

        var pim = Settings.Pim[key.Channel.Family];
        foreach (var rp in path.To)
        {
            var register = new Register(key.Channel, packet).From(path.From, rp, pim.ChecksumsWholeRegister) with { Dscp = pim.Dscp };
            Count(key, Counter.RegisterSent);
            if (!ports.Send(InterfaceName.RegisterTunnel, register)) Count(key, Counter.SendFailed, Counter.RegisterSent);
        }
    }

    private void Count(EntryKey key, Counter counter, Counter of = default) =>
        ports.InboxOf(key.Domain).Counters.Add(key.Channel.Family.Pim, counter, of);

    private sealed class Tracked(ForwardingOrder order)
    {
        public ForwardingOrder Order => order;

        public int Mirrored { get; set; }
    }
}
