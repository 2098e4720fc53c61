using Akka.Actor;
using Fabric.Dataplane.Hosting;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Telemetry;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.LineCards;

/// <summary>
/// Whom a line card obeys, if anyone, and its settings. <paramref name="FirstEpoch"/> is the one that it found in its forwarder.
/// </summary>
internal sealed record Allegiance(IActorRef? Mpu, long Epoch, long FirstEpoch, RouterSettings Settings);

/// <summary>The first message to a VPN instance that has started.</summary>
internal sealed record Briefing(Allegiance Allegiance, Fact[] HostFacts);

/// <summary>
/// The root of a line card. It chooses the MPU to obey, which is the active one of the newest epoch,
/// and supervises the dataplane actor and the card's side of each VPN instance.
/// </summary>
internal sealed class LineCardActor : CardActor
{
    /// <summary>How long the card waits for its VPN instances before it calls itself up without them.</summary>
    private static readonly TimeSpan VpnPatience = TimeSpan.FromSeconds(15);

    private readonly Peers peers;
    private readonly HostFacts host = new();
    private readonly IActorRef dataplane;
    private readonly IActorRef instance;
    private readonly CardVpns vpns;
    private Allegiance allegiance;
    private Instant? announceBy;

    public LineCardActor(CardContext card, IPlatform platform, IReadOnlyCollection<InterfaceName> portNames)
        : base(card)
    {
        peers = new(card, Self);
        allegiance = new(null, platform.Forwarder.Epoch, platform.Forwarder.Epoch, RouterSettings.Default);
        var board = new Switchboard(platform, portNames, Self, card.Time);
        platform.Start(board);
        var forwarder = dataplane = Context.ActorOf(card.PropsOf(() => new DataplaneActor(card, board.Public)), "dataplane");
        instance = Context.ActorOf(card.PropsOf(() => new CardInstanceActor(card, board.Public, forwarder)), VpnInstance.Public);
        vpns = new(card, Context, board, host);
        card.Announce(CardState.Syncing, allegiance.Epoch);
        Review();
        WakeBy(card.Now + Beat);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case CardSeen seen:
                peers.See(seen);
                Review();
                break;
            case CardLost lost:
                peers.Lose(lost.Card);
                Review();
                break;
            case Greeting greeting:
                peers.Hear(greeting, Sender);
                Review();
                break;
            case PortStatus port:
                instance.Tell(new HostChanged(host.Apply(port)));
                vpns.OnPort(port);
                break;
            case RoutesReported { Of.Vpn: null } routes:
                instance.Tell(new HostChanged(host.Apply(routes)));
                break;
            case RoutesReported routes:
                vpns.OnRoutes(routes);
                break;
            case Started when Sender.Equals(instance):
                instance.Tell(new Briefing(allegiance, host.All));
                break;
            case Started:
                vpns.OnStarted(Sender);
                break;
            case DataplaneRestarted:
                instance.Tell(message);
                break;
            case Attached attached when attached.Epoch == allegiance.Epoch:
                if (attached.Vpn is { } vpn) vpns.OnAttached(vpn);
                else announceBy = Card.Now + VpnPatience;
                AnnounceIfUp();
                break;
        }
    }

    protected override void OnAlarm()
    {
        peers.Repeat();
        vpns.Roster.Tick();
        AnnounceIfUp();
        WakeBy(Card.Now + Beat);
    }

    protected override Directive OnChildCrash(Exception error) => vpns.Roster.OnCrash(Sender, error) ?? base.OnChildCrash(error);

    private void AnnounceIfUp()
    {
        if (announceBy is not { } latest || (!vpns.AreAttached && Card.Now < latest)) return;
        announceBy = null;
        Card.Announce(CardState.Up, allegiance.Epoch);
        Card.Log.StateChanged(Card.Id, CardState.Up, allegiance.Epoch);
    }

    private void Review()
    {
        var active = peers.Greetings.Where(mpu => mpu.State is CardState.Active && mpu.Epoch >= allegiance.Epoch).MaxBy(mpu => mpu.Epoch);
        var next = allegiance with { Mpu = null, Settings = peers.Configuration.Settings };

        // A new MPU is followed once its configuration has come. The present one is not dropped for that wait.
        if (active is not null && (active.Revision <= peers.Stored.Revision || peers.ActorOf(active.Card).Equals(allegiance.Mpu)))
        {
            next = next with { Mpu = peers.ActorOf(active.Card), Epoch = active.Epoch };
        }

        if (next.Epoch != allegiance.Epoch)
        {
            dataplane.Tell(new KeepEpoch(next.Epoch));
            announceBy = null;
        }

        if (next != allegiance)
        {
            // The stacks must be there before the public network gives them their interfaces.
            vpns.OnAllegiance(allegiance = next);
            instance.Tell(next);
        }

        peers.Say(next.Epoch, next.Mpu is null ? CardState.Syncing : CardState.Up);
    }
}
