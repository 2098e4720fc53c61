using Akka.Actor;
using Fabric.Dataplane.Hosting;
using Fabric.Node.Actors;
using Fabric.Node.Telemetry;
using Fabric.Protocols;
using Fabric.Protocols.Interfaces;

namespace Fabric.Node.LineCards;

/// <summary>A line card's VPN instances: for each its stack, what the platform has reported of it, and its actor.</summary>
internal sealed class CardVpns(CardContext card, IActorContext context, Switchboard board, HostFacts devices)
{
    private readonly Dictionary<string, (CardPorts Ports, HostFacts Host)> opened = [];
    private readonly HashSet<string> refused = [];
    private readonly HashSet<string> attached = [];
    private Allegiance? allegiance;

    /// <summary>Whether the MPU of this epoch has accepted every one.</summary>
    public bool AreAttached => attached.Count >= opened.Count && opened.Keys.All(attached.Contains);

    public VpnRoster Roster => field ??= new(card, context, vpn =>
    {
        var ports = opened[vpn].Ports;
        return card.PropsOf(() => new CardInstanceActor(card.In(vpn), ports));
    });

    /// <summary>Until an MPU is followed, the configuration may be an old one, and the instances are left as they were found.</summary>
    public void OnAllegiance(Allegiance next)
    {
        if (allegiance is null && next.Mpu is null) return;
        var isNews = !ReferenceEquals(next.Settings, allegiance?.Settings);
        if (next.Epoch != allegiance?.Epoch) attached.Clear();
        allegiance = next;
        if (isNews) Configure(next.Settings);
        foreach (var (vpn, actor) in Roster.Running) actor.Tell(AllegianceOf(vpn, next));
    }

    public void OnAttached(string vpn) => attached.Add(vpn);

    public void OnStarted(IActorRef actor)
    {
        if (allegiance is not null && Roster.VpnOf(actor) is { } vpn)
            actor.Tell(new Briefing(AllegianceOf(vpn, allegiance), opened[vpn].Host.All));
    }

    public void OnPort(PortStatus port)
    {
        if (board.OwnerOf(port.Name).Vpn is { } vpn) Tell(vpn, opened[vpn].Host.Apply(port));
    }

    public void OnRoutes(RoutesReported report)
    {
        if (report.Of.Vpn is { } vpn && opened.TryGetValue(vpn, out var instance) && instance.Ports == report.Of)
            Tell(vpn, instance.Host.Apply(report));
    }

    private static Allegiance AllegianceOf(string vpn, Allegiance whole) => whole with { Settings = whole.Settings.Vpns[vpn].Router };

    private void Configure(RouterSettings settings)
    {
        foreach (var gone in opened.Keys.Except(settings.Vpns.Keys).ToList()) opened.Remove(gone);
        refused.IntersectWith(settings.Vpns.Keys);
        attached.IntersectWith(settings.Vpns.Keys);
        Try(null, () => board.Platform.KeepInstances(settings.Vpns.Keys.ToHashSet()));
        foreach (var vpn in settings.Vpns.Keys.Where(vpn => !opened.ContainsKey(vpn)))
        {
            Try(vpn, () => board.Platform.OpenInstance(vpn, stack => (opened[vpn] = (new(board, vpn, stack), new())).Ports));
        }

        var bound = settings.Vpns.SelectMany(vpn => vpn.Value.Router.Interfaces.Keys, (vpn, name) => (name, vpn.Key)).ToDictionary();
        board.Table.Bind(bound);
        board.Bind(bound.Where(each => opened.ContainsKey(each.Value)).ToDictionary(each => each.Key, each => opened[each.Value].Ports));
        Roster.Keep([.. settings.Vpns.Keys.Where(opened.ContainsKey)]);
        foreach (var (vpn, (_, host)) in opened)
        {
            Tell(vpn, host.SetPorts([.. settings.Vpns[vpn].Router.Interfaces.Keys.Select(devices.PortOf).OfType<PortFact>()]));
        }
    }

    private void Tell(string vpn, List<Change> changes)
    {
        if (changes.Count > 0) Roster[vpn]?.Tell(new HostChanged(changes));
    }

    /// <summary>An instance that is refused is tried again with each change of the configuration, and logged once.</summary>
    private void Try(string? vpn, Action change)
    {
        try
        {
            change();
        }
        catch (PlatformException refusal)
        {
            if (vpn is null || refused.Add(vpn)) card.Log.PlatformRefused(card.Id, refusal.Message);
        }
    }
}
