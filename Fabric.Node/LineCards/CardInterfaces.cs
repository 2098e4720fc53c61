using Akka.Actor;
using Fabric.Node.LineCards.Bridges;
using Fabric.Node.Sessions;
using Fabric.Node.Telemetry;
using Fabric.Protocols;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Vlans;
using Fabric.Protocols.Vsis;

namespace Fabric.Node.LineCards;

/// <summary>
/// The interfaces that one VPN instance runs on a line card, with every fact that the card owns: those of its ports and,
/// while it is the steward, those that belong to no slot. Each change to them goes into the outbox.
/// </summary>
internal sealed class CardInterfaces(
    IReadOnlyCollection<InterfaceName> ports, Outbox outbox, Func<InterfaceName, IActorRef> start, Action<IActorRef> stop)
{
    private readonly SortedDictionary<InterfaceName, OwnedInterface> owned = [];
    private readonly Dictionary<IActorRef, OwnedInterface> byActor = [];
    private readonly ItemTable<Fact> host = new();
    private readonly ItemTable<PortOrder> others = new();
    private HashSet<InterfaceName> down = [];
    private ProtocolSet restarted;
    private int term;

    public bool IsSteward { get; private set; }

    public IEnumerable<OwnedInterface> All => owned.Values;

    public IEnumerable<InterfaceName> Names => owned.Keys;

    public IEnumerable<FlowFact> Flows => host.OfType<FlowFact>();

    public OwnedInterface? Find(InterfaceName name) => owned.GetValueOrDefault(name);

    public PortFact? PortOf(InterfaceName name) => host.Find(PortFact.KeyOf(name)) as PortFact;

    public void OnHostChange(IEnumerable<Change> changes)
    {
        foreach (var change in changes)
        {
            host.Apply(change);
            if (IsOwn(change.Item)) outbox.Add(change);
        }
    }

    /// <summary>News of another card's port. Returns whether a bridge here has to hear of it.</summary>
    public bool OnOtherPort(Change order)
    {
        others.Apply(order);
        return IsSteward && owned.Keys.Any(name => name.IsBridge);
    }

    public void OnSwitchover()
    {
        foreach (var (_, bridge) in owned.Where(each => each.Key.IsBridge)) bridge.Actor.Tell(new SwitchedOver());
    }

    public void OnStarted(IActorRef actor) => byActor.GetValueOrDefault(actor)?.Restore(term);

    public void OnPublished(Published published, IActorRef actor)
    {
        if (Find(published.Interface) is not { } source || !source.Actor.Equals(actor)) return;
        var cause = published.Cause;
        foreach (var change in published.Changes)
        {
            if (published.Term != term && restarted.Contains(change.Item.Protocol)) continue;
            var earlier = change.Item is Fact ? source.Facts.Apply(change) : null;
            if (earlier is null && cause.Joined is null && Signals.IsTimedJoin(change)) cause = cause with { Joined = published.Began };
            outbox.Add(change);
        }

        outbox.Explain(cause);
    }

    /// <summary>Starts and stops actors until there is one for each interface of this card, and gives each its link.</summary>
    public void Configure(RouterSettings settings)
    {
        // The public network has every interface, for the sake of its device. One that is bound elsewhere has no link here.
        var wanted = ports.Where(name => settings.Vpn is null || settings.Owns(name))
            .Concat(settings.Interfaces.Keys.Where(name => IsSteward && name is { Slot: null, IsAggregate: false }))
            .Concat(IsSteward ? Families.Both.SelectMany(settings.SnoopedIn).Distinct().Append(InterfaceName.RegisterTunnel) : [])
            .Order().ToList();
        if (PortsDown(settings) is var now && !down.SetEquals(now)) down = now;
        foreach (var name in owned.Keys.Except(wanted).ToList())
        {
            foreach (var fact in owned[name].Facts) outbox.Add(new(fact, Removed: true));
            stop(owned[name].Actor);
            byActor.Remove(owned[name].Actor);
            owned.Remove(name);
        }

        foreach (var name in wanted)
        {
            var routed = name.IsBridge ? settings.GatewayOf(name) : name;
            var own = name.IsBridge ? settings.WholeInterface(routed) : settings.OwnInterface(routed);
            var link = new SetLink(Link.Of(routed, own, PortOf(routed)), settings);
            if (name.IsBridge) link = link with { Down = down };
            if (Find(name) is { } known) known.Configure(link);
            else byActor[(owned[name] = new(start(name), link)).Actor] = owned[name];
        }
    }

    /// <summary>
    /// Settles with the MPU's copy of this card's facts. An interface that starts now adopts its share.
    /// For all else the card knows better, and reports the difference.
    /// </summary>
    public void Reconcile(ItemTable<Fact> recalled, bool isSteward, RouterSettings settings, CardSessions peers)
    {
        var running = owned.Keys.ToHashSet();
        IsSteward = isSteward;
        Configure(settings);
        foreach (var fact in recalled.Where(fact => fact.Protocol is not Protocol.None && !running.Contains(fact.Key.Interface)))
        {
            Find(fact.Key.Interface)?.Facts.Put(fact);
        }

        // Flows are the one fact of the host's that a card cannot look up again.
        foreach (var flow in running.Count == 0 ? recalled.OfType<FlowFact>() : []) host.Put(flow);
        var own = host.Where(IsOwn).Concat(All.SelectMany(each => each.Facts)).Concat(peers.Reconcile(recalled, isSteward));
        outbox.Restart(recalled.ChangesTo(new(own)));
    }

    /// <summary>
    /// Restarts protocols that have no NSR. Their facts vanish without a word: a new MPU never had them,
    /// and if it heard of them and of their end, it would remove entries that must forward until they are relearned.
    /// </summary>
    public void Restart(ProtocolSet protocols)
    {
        (restarted, term) = (protocols, term + 1);
        outbox.Drop(protocols);
        foreach (var each in All)
        {
            foreach (var fact in each.Facts.Where(fact => protocols.Contains(fact.Protocol)).ToList()) each.Facts.Remove(fact.Key);
            each.Actor.Tell(new RestartProtocols(protocols, term));
        }
    }

    private HashSet<InterfaceName> PortsDown(RouterSettings settings)
    {
        var known = ports.Select(PortOf).OfType<PortFact>().Concat(others.Select(order => order.Port));
        HashSet<InterfaceName> names = [.. known.Where(port => !port.HasCarrier).Select(port => port.Interface)];
        names.UnionWith([.. settings.Interfaces.Where(each => each.Key.IsAggregate
            && (each.Value.IsShutdown || settings.Bridge.PortsOf(each.Key).All(names.Contains))).Select(each => each.Key)]);
        names.UnionWith(settings.Interfaces.Keys.Where(name => settings.IsVxlan(name) && PortOf(name) is not { HasCarrier: true }));
        return names;
    }

    private bool IsOwn(Item hostFact) => IsSteward || hostFact.Card is not null;
}
