using Akka.Actor;
using Fabric.Node.Telemetry;

namespace Fabric.Node.Actors;

/// <summary>
/// A card's actor for each VPN instance. One that keeps crashing is stopped and started again after a rest,
/// so that it takes neither the card nor another instance with it.
/// </summary>
internal sealed class VpnRoster(CardContext card, IActorContext context, Func<string, Props> propsOf)
{
    public static readonly TimeSpan Rest = TimeSpan.FromSeconds(5);

    private readonly SortedDictionary<string, Member> members = new(StringComparer.Ordinal);
    private readonly Dictionary<IActorRef, Member> byActor = [];
    private int started;

    /// <summary>Those that are not resting.</summary>
    public IEnumerable<(string Vpn, IActorRef Actor)> Running =>
        from member in members.Values where member.Actor is not null select (member.Vpn, member.Actor!);

    public IActorRef? this[string vpn] => members.GetValueOrDefault(vpn)?.Actor;

    public string? VpnOf(IActorRef actor) => byActor.GetValueOrDefault(actor)?.Vpn;

    /// <summary>Starts and stops actors until there is one for each of these.</summary>
    public void Keep(IReadOnlyCollection<string> vpns)
    {
        foreach (var gone in members.Keys.Except(vpns).ToList())
        {
            if (Forget(members[gone]) is { } actor) context.Stop(actor);
            members.Remove(gone);
        }

        foreach (var vpn in vpns.Where(vpn => !members.ContainsKey(vpn))) Start(members[vpn] = new(vpn));
    }

    /// <summary>Null unless that child is one of these.</summary>
    public Directive? OnCrash(IActorRef child, Exception error)
    {
        if (!byActor.TryGetValue(child, out var member)) return null;
        if (member.Restarts.Allows(error, card.Now)) return Directive.Restart;
        card.Log.InstanceRests(card.Id, member.Vpn, Rest.TotalSeconds);
        Forget(member);
        (member.Restarts, member.RestsUntil) = (default, card.Now + Rest);
        return Directive.Stop;
    }

    /// <summary>To be called once a second.</summary>
    public void Tick()
    {
        foreach (var member in members.Values.Where(member => member.Actor is null && card.Now >= member.RestsUntil)) Start(member);
    }

    /// <summary>Its name has a number, because the actor before it may not have stopped yet.</summary>
    private void Start(Member member) =>
        byActor[member.Actor = context.ActorOf(propsOf(member.Vpn), $"vpn-{Uri.EscapeDataString(member.Vpn)}-{++started}")] = member;

    private IActorRef? Forget(Member member)
    {
        (var actor, member.Actor) = (member.Actor, null);
        if (actor is not null) byActor.Remove(actor);
        return actor;
    }

    private sealed class Member(string vpn)
    {
        public RestartBudget Restarts;

        public string Vpn => vpn;

        public IActorRef? Actor { get; set; }

        public Instant RestsUntil { get; set; }
    }
}
