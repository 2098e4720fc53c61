using Akka.Actor;
using Akka.Remote;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Chassis;
using Fabric.Node.CommandLine;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Chassis;
using NodeAddress = Akka.Actor.Address;

namespace Fabric.Node.Hosts;

/// <summary>A card is alive, and this is its root actor. The rest is for <c>fabric status</c> on other hosts.</summary>
/// <remarks>Every release must be able to read it, so its fields never change.</remarks>
internal sealed record Beacon(CardId Card, IActorRef Root, bool IsLinked, CardState State, long Epoch) : ICardMessage
{
    public string Role { get; init; } = Release.Own.ToRole();
}

/// <summary>
/// The backplane of a chassis that spans hosts. The chassis file says who its members are, so nothing is joined, downed or merged:
/// a card is seen while its beacons come from the address that the file gives it. A closed connection loses it at once.
/// </summary>
internal sealed class BeaconActor(CardContext card, Roster roster, Seat seat, IActorRef root, Refusals refusals, Action onCardsChanged)
    : CardActor(card)
{
    private const int BeatsOfSilence = 7, BeatsBetweenReadings = 4;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private readonly Dictionary<CardId, (Beacon Beacon, long Beat)> heard = [];
    private readonly Dictionary<CardId, (Release Release, long Beat)> unfit = [];
    private readonly OtherReleases apart = new(card, root);
    private readonly bool isLinked = roster.File.Linked is not null;
    private string? complaint;

    // Silence is counted in these, so a card that was itself held up does not blame the others.
    private long beats;

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(DisassociatedEvent));
        OnAlarm();
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Beacon beacon when beacon.IsLinked != isLinked:
                refusals.Tell($"{beacon.Root.Path.Address}", "its chassis file and this one do not agree on a fabric link");
                break;
            case Beacon beacon when !IsInPlace(beacon):
                refusals.Tell($"{beacon.Root.Path.Address}", $"this host's chassis file does not have {beacon.Card} there");
                break;
            case Beacon beacon:
                var release = Release.From([beacon.Role]);
                if (Release.Own.WhyNotWith(beacon.Card, release) is not null)
                {
                    unfit[beacon.Card] = (release, beats);
                    break;
                }

                var last = heard.GetValueOrDefault(beacon.Card).Beacon;
                heard[beacon.Card] = (beacon, beats);
                if (!beacon.Root.Equals(last?.Root))
                {
                    if (last is not null) root.Tell(new CardLost(beacon.Card));
                    Signal(beacon.Card);
                    root.Tell(new CardSeen(beacon.Card, beacon.Root) { Release = release.Version });
                }

                if (beacon != last) Report();
                break;
            case DisassociatedEvent closed:
                Lose(each => each.Beacon.Root.Path.Address == closed.RemoteAddress);
                break;
        }
    }

    protected override void OnAlarm()
    {
        if (++beats % BeatsBetweenReadings == 0) ReadFile();
        Lose(each => beats - each.Beat > BeatsOfSilence || !IsInPlace(each.Beacon));
        var running = unfit.Where(each => beats - each.Value.Beat <= BeatsOfSilence);
        apart.Set(running.ToDictionary(each => each.Key, each => each.Value.Release));
        foreach (var other in roster.File.Cards.Keys.Where(other => other != Card.Id)) Signal(other);
        WakeBy(Card.Now + Interval);
    }

    private void ReadFile()
    {
        try
        {
            if (roster.Refresh())
            {
                Card.Log.CardsChanged(Card.Id, string.Join(", ", roster.File.Cards.Keys));
                onCardsChanged();
            }

            complaint = null;
        }
        catch (Exception error) when (error is RefusedException or IOException)
        {
            if (complaint != error.Message) Card.Log.ChassisFileIgnored(Card.Id, complaint = error.Message);
        }
    }

    private NodeAddress AddressOf(CardId other) => Transport.AddressOf(Context.System, roster.File.Cards[other].Address);

    private bool IsInPlace(Beacon beacon) =>
        beacon.Card != Card.Id && roster.File.Cards.ContainsKey(beacon.Card) && beacon.Root.Path.Address == AddressOf(beacon.Card);

    private void Signal(CardId other) => Context.ActorSelection(new RootActorPath(AddressOf(other)) / "user" / BackplaneActor.Name)
        .Tell(new Beacon(Card.Id, root, isLinked, seat.Report.State, seat.Report.Epoch));

    private void Lose(Func<(Beacon Beacon, long Beat), bool> isLost)
    {
        foreach (var (other, _) in heard.Where(each => isLost(each.Value)).ToList())
        {
            heard.Remove(other);
            root.Tell(new CardLost(other));
            Report();
        }
    }

    private void Report() => seat.Update(report => report with
    {
        Heard = [.. heard.Values.Select(each => new HeardCard(each.Beacon.Card, each.Beacon.State, each.Beacon.Epoch))],
        Lost = [.. report.Lost.Union(report.Heard.Select(each => each.Card)).Except(heard.Keys)],
    });
}
