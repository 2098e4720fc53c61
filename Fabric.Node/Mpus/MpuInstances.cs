using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Instances;
using Fabric.Node.Persistence;
using Fabric.Protocols;

namespace Fabric.Node.Mpus;

/// <summary>An MPU's instances: the public network's, and one for each VPN instance of the configuration.</summary>
internal sealed class MpuInstances
{
    private readonly CardContext card;
    private readonly IActorContext context;
    private readonly IActorRef store;

    // Kept here, so that neither instance's restart takes a domain off its trees.
    private readonly SortedDictionary<string, MdtsJoined> mdts = new(StringComparer.Ordinal);
    private IActorRef publicNetwork;
    private int started;
    private RouterSettings? settings;
    private StewardChosen? steward;

    public MpuInstances(CardContext card, IActorContext context, IActorRef store)
    {
        (this.card, this.context, this.store) = (card, context, store);
        Vpns = new(card, context, PropsOf);
        publicNetwork = StartPublic();
    }

    public VpnRoster Vpns { get; }

    /// <summary>Null for one that does not exist, or is resting.</summary>
    public IActorRef? this[string? vpn] => vpn is null ? publicNetwork : Vpns[vpn];

    public void Configure(RouterSettings next)
    {
        var isNews = !ReferenceEquals(next, settings);
        settings = next;
        foreach (var instance in isNews ? next.Instances : []) this[instance.Vpn]?.Tell(instance);
        Vpns.Keep([.. next.Vpns.Keys]);
        foreach (var gone in mdts.Keys.Except(next.Vpns.Keys).ToList())
        {
            mdts.Remove(gone);
            publicNetwork.Tell(new MdtsJoined(gone, []));
        }

        store.Tell(new Retain(next.Vpns.Keys.ToHashSet()));
    }

    public void OnStarted(IActorRef actor)
    {
        if (settings is null) return;
        foreach (var message in actor.Equals(publicNetwork) ? mdts.Values.Prepend<object>(settings) : []) actor.Tell(message);
        if (Vpns.VpnOf(actor) is not { } vpn) return;
        actor.Tell(settings.Vpns[vpn].Router);
        if (steward is not null) actor.Tell(steward);
    }

    public void OnMdts(MdtsJoined joined, IActorRef from)
    {
        if (Vpns.VpnOf(from) == joined.Vpn) publicNetwork.Tell(mdts[joined.Vpn] = joined);
    }

    public void OnSteward(StewardChosen chosen, IActorRef from)
    {
        if (!from.Equals(publicNetwork)) return;
        steward = chosen;
        foreach (var (_, actor) in Vpns.Running) actor.Tell(chosen);
    }

    public void Pass(Crossing crossing, IActorRef from)
    {
        if (from.Equals(publicNetwork)) Vpns[crossing.Vpn]?.Tell(crossing);
        else if (Vpns.VpnOf(from) == crossing.Vpn) publicNetwork.Tell(crossing);
    }

    public void Tell(object message)
    {
        publicNetwork.Tell(message);
        foreach (var (_, actor) in Vpns.Running) actor.Tell(message);
    }

    /// <summary>Puts a new actor in the place of each.</summary>
    public void Renew()
    {
        context.Stop(publicNetwork);
        (publicNetwork, steward) = (StartPublic(), null);
        Vpns.Keep([]);
        Vpns.Keep([.. settings?.Vpns.Keys ?? []]);
    }

    private IActorRef StartPublic() => context.ActorOf(PropsOf(null), $"{VpnInstance.Public}-{++started}");

    private Props PropsOf(string? vpn) => card.PropsOf(() => new InstanceActor(card.In(vpn), VpnInstance.Of(vpn), store));
}
