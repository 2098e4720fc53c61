using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using Fabric.Protocols;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Node.LineCards.Flows;

/// <summary>
/// All that a line card does with multicast data in software. It tells the MPU of new flows, holds their first packets until they
/// have an entry, and puts packets into Registers. An entry punts only while it needs one of these.
/// </summary>
internal sealed class DataPath(int slot, IPlatform platform, CardPorts ports, EntryProgrammer entries)
{
    /// <summary>An entry whose source's tree has not come after this many packets stops looking out for duplicates.</summary>
    private const int MaxMirrored = 2000;

    private readonly Dictionary<EntryKey, Tracked> tracked = [];
    private readonly HeldPackets held = new();
    private readonly RecentCopies recent = new();
    private PerFamily<RpMap> rps = RpMap.Empty;

    public FlowTable Flows { get; } = new(slot, platform.Forwarder);

    public Instant Now { get; set; }

    public Instant Deadline => Instant.Min(Flows.Deadline, held.Deadline);

    private RouterSettings Settings => Flows.Settings;

    public void Configure(RouterSettings settings)
    {
        Flows.Settings = settings;
        foreach (var family in Families.Both) Learn(new(family, rps[family].Learned));
    }

    /// <summary>Returns how many entries the table had no room for.</summary>
    public int Obey(Change[] changes)
    {
        foreach (var (item, removed) in changes)
        {
            if (item is LearnedRpsOrder learned) Learn(learned);
            if (item is not ForwardingOrder order) continue;
            if (!removed) Flows.Track(KeyOf(order), order, entries.AwaitsSweep, Now);
            if (!removed && order is not { Tracking: Tracking.None, AwaitsSpt: false, Registers: null }) tracked[KeyOf(order)] = new(order);
            else if (tracked.Count > 0) tracked.Remove(KeyOf(order));
        }

        var refused = entries.Obey(changes, Punts);
        foreach (var (item, removed) in changes)
        {
            if (item is not ForwardingOrder order || removed) continue;
            foreach (var frame in held.Take(KeyOf(order))) Forward(KeyOf(order), frame);
        }

        return refused;
    }

    public void Sweep()
    {
        foreach (var key in tracked.Keys.Where(entries.IsStale).ToList()) tracked.Remove(key);
        entries.Sweep();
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
        var isMiss = !wasForwarded && platform.Forwarder.Find(key) is null;
        var tracking = order?.Tracking ?? (isMiss ? Tracking.Brief : Tracking.None);
        if (!isTunnel && tracking is not Tracking.None && !Flows.See(key, tracking, Now)) Count(key, Counter.OverLimit);
        else if (isMiss && !held.TryHold(key, frame, Now)) Count(key, Counter.QueueFull);

        if (wasForwarded) AfterForwarding(key, frame);
        else if (!isMiss) Forward(key, frame);
        if (wasPunting && order is not null && !Punts(order) && !entries.IsStale(key)) entries.Obey([new(order)], Punts);
    }

    /// <summary>An entry whose flow has ended, or is to be renewed, punts again until its next packet.</summary>
    public void Tick()
    {
        held.Tick(Now);
        Change[] again = [.. Flows.Tick(Now).Where(key => tracked.ContainsKey(key) && !entries.IsStale(key))
            .Select(key => new Change(tracked[key].Order))];
        if (again.Length > 0) entries.Obey(again, Punts);
    }

    private static EntryKey KeyOf(ForwardingOrder order) => new(order.Incoming, order.Channel);

    private void Learn(LearnedRpsOrder learned) => rps = rps.With(learned.Family, new(learned.Family, Settings, learned.Rps));

    private bool Punts(ForwardingOrder order) => order.Registers is not null
        || (order.Tracking is not Tracking.None && Flows.Awaits(KeyOf(order), Now))
        || (order.AwaitsSpt && tracked.GetValueOrDefault(KeyOf(order))?.Mirrored < MaxMirrored);

    private void Forward(EntryKey key, DataFrame frame)
    {
        var served = recent.Served(frame, key.Domain, Now);
        var replicas = platform.Forwarder.Find(key) ?? [];
        Replica[] copies = [.. replicas.Where(copy => copy.Action is ReplicaAction.Route && !served.Contains(copy.Port))];
        if (copies.Length > 0) platform.Forward(frame.Bytes, copies);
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

        if (order.Registers is not { } path || frame.Routed() is not { } packet) return;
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
