using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Backplane;

/// <summary>The other cards that one card can reach, what each last said, and the newest configuration that any of them has had.</summary>
internal sealed class Peers(CardContext card, IActorRef self)
{
    private readonly SortedDictionary<CardId, (IActorRef Actor, Greeting? Heard)> peers = [];
    private readonly Dictionary<CardId, string> releases = [];
    private readonly Dictionary<CardId, long> placesInLog = [];
    private Greeting? said;

    /// <summary>Revision 0 stands for none.</summary>
    public ConfigurationFact Stored { get; private set; } = new(0, "");

    public Configuration Configuration { get; private set; } = Configuration.Empty;

    public IEnumerable<Greeting> Greetings => peers.Values.Select(peer => peer.Heard).OfType<Greeting>();

    /// <summary>What this card last said.</summary>
    public Greeting Own => said ?? new(card.Id, 0, CardState.Syncing, 0);

    /// <summary>The running cards that this one cannot work with, and their releases.</summary>
    public IReadOnlyDictionary<CardId, string> Apart { get; set; } = new Dictionary<CardId, string>();

    public IActorRef ActorOf(CardId other) => peers[other].Actor;

    /// <summary>A card as the active MPU sees it. One that still goes by an earlier epoch is not at work for this MPU yet.</summary>
    public CardStatus StatusOf(CardId id)
    {
        if ((id == card.Id ? Own : peers.GetValueOrDefault(id).Heard) is not { } heard)
        {
            var release = Apart.GetValueOrDefault(id);
            return new(id, CardState.Down) { Release = release, Fault = release is null ? null : "Its release is not compatible" };
        }

        return new(id, heard.Epoch == Own.Epoch ? heard.State : CardState.Syncing, heard.ProcessId is 0 ? null : heard.ProcessId)
        {
            Release = releases.GetValueOrDefault(id, ChassisDisplay.Release),
            Fault = heard.HasJournalFailed ? "Its journal cannot be written" : null,
        };
    }

    public void See(CardSeen seen)
    {
        // Line cards have nothing to say to each other.
        if (seen.Card.Role is CardRole.LineCard && card.Id.Role is CardRole.LineCard) return;
        (peers[seen.Card], releases[seen.Card]) = ((seen.Actor, null), seen.Release);
        placesInLog.Remove(seen.Card);
        Greet(seen.Card);
    }

    public void Lose(CardId other)
    {
        if (peers.Remove(other)) card.Log.PeerLost(card.Id, other);
    }

    /// <summary>A greeting counts only from a card that the backplane has introduced, since only then would its loss be told.</summary>
    public void Hear(Greeting greeting, IActorRef sender)
    {
        if (!peers.TryGetValue(greeting.Card, out var peer) || !peer.Actor.Equals(sender)) return;
        if (greeting.Configuration is { } text) Offer(new(greeting.Revision, text));
        if (greeting.State is CardState.Active && greeting.Epoch >= Own.Epoch) card.Logbook.Switches = greeting.Debugging;
        peers[greeting.Card] = (sender, greeting with { Configuration = null });
        if (peer.Heard is null) Greet(greeting.Card);
    }

    /// <summary>Takes this configuration if it is the newer.</summary>
    public void Offer(ConfigurationFact offered, Configuration? parsed = null)
    {
        if (offered.Revision <= Stored.Revision) return;
        if (parsed is null)
        {
            var file = ConfigurationFile.Read(offered.Text);
            foreach (var error in file.Errors) card.Log.LineNotApplied(card.Id, error.Line, error.Message);
            parsed = file.Configuration;
        }

        (Stored, Configuration) = (offered, parsed);
    }

    /// <summary>Greets every card, if there is anything new to say.</summary>
    public void Say(long epoch, CardState state, bool hasJournalFailed = false)
    {
        var greeting = new Greeting(card.Id, epoch, state, Stored.Revision)
        {
            ProcessId = card.ProcessId,
            LineCards = Greetings.Count(other => other.Card.Role is CardRole.LineCard),
            HasJournalFailed = hasJournalFailed,
            Debugging = card.Logbook.Switches,
        };
        if (greeting == said) return;
        if (said is null) card.Gauges?.AddCard(self, () => Own);
        said = greeting;
        Repeat();
    }

    public void Repeat()
    {
        foreach (var other in peers.Keys) Greet(other);
        ShareLog();
    }

    public void ShareLog()
    {
        foreach (var (other, peer) in peers.Where(each => each.Key.Role is CardRole.Mpu && each.Value.Heard is not null))
        {
            (var records, placesInLog[other]) = card.Logbook.After(placesInLog.GetValueOrDefault(other));
            foreach (var parcel in Parcel.Split(records)) peer.Actor.Tell(new Logged(parcel), self);
        }
    }

    private void Greet(CardId other)
    {
        var (actor, heard) = peers[other];
        if (said is null) return;
        actor.Tell(heard?.Revision < Stored.Revision ? said with { Revision = Stored.Revision, Configuration = Stored.Text } : said, self);
    }
}
