using System.Security.Cryptography;
using System.Text;
using Akka.Actor;
using Akka.Cluster;
using Akka.Remote;
using Fabric.Node.Actors;
using Fabric.Node.Chassis;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Chassis;
using NodeAddress = Akka.Actor.Address;

namespace Fabric.Node.Backplane;

/// <summary>A card's root actor, for another card. The proof shows that the sender can read the chassis' key.</summary>
internal sealed record Introduction(CardId Card, IActorRef Root, byte[] Proof, bool WantsAnswer) : ICardMessage;

/// <summary>
/// Joins a card's node to its chassis' cluster, and tells the card which others it can reach. A card is seen while it is a member,
/// has introduced itself, and passes this node's own failure detector. A closed connection loses it at once.
/// An MPU's <see cref="Lifeline"/> tells sooner that it has died, and its <see cref="Pulse"/> what its silence means.
/// </summary>
internal sealed class BackplaneActor(CardContext card, StateDirectory directory, Seat seat, IActorRef root) : CardActor(card)
{
    public const string Name = "backplane";

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan JoinPatience = TimeSpan.FromSeconds(3);

    private readonly Cluster cluster = Cluster.Get(Context.System);
    private readonly byte[] key = directory.Key;
    private readonly Dictionary<NodeAddress, Member> members = [];
    private readonly Dictionary<NodeAddress, CardSeen> introduced = [];
    private readonly Dictionary<NodeAddress, Pulse> pulses = [];
    private readonly HashSet<CardId> everSeen = [];
    private readonly OtherReleases apart = new(card, root);
    private Dictionary<CardId, CardSeen> seen = [];
    private Instant? joinAgainAt;

    /// <summary>Whether this node founded its cluster or has met a card in it. One that strayed into another's must down nobody.</summary>
    private bool isAtHome;

    private NodeAddress Own => cluster.SelfAddress;

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(DisassociatedEvent));
        cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        if (Card.Id.Role is CardRole.Mpu) Lifeline.Hold(Own.ToString());
        Join();
        WakeBy(Card.Now + Poll);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case ClusterEvent.IMemberEvent { Member: { Status: MemberStatus.Down or MemberStatus.Removed } gone }:
                if (members.GetValueOrDefault(gone.Address)?.UniqueAddress == gone.UniqueAddress) members.Remove(gone.Address);
                introduced.Remove(gone.Address);
                break;
            case ClusterEvent.IMemberEvent { Member: var member }:
                members[member.Address] = member;
                if (member.Address == Own) seat.Update(report => report with { IsMember = true });
                MeetMembers();
                break;
            case DisassociatedEvent closed:
                introduced.Remove(closed.RemoteAddress);
                break;
            case Died died:
                introduced.Remove(died.Node);
                pulses.Remove(died.Node);
                break;
            case Introduction introduction:
                OnIntroduction(introduction);
                break;
        }

        Review();
    }

    protected override void OnAlarm()
    {
        if (!members.ContainsKey(Own) && (joinAgainAt is null || Card.Now >= joinAgainAt)) Join();
        MeetMembers();
        foreach (var (node, pulse) in pulses) pulse.Read(isSilent: !cluster.FailureDetector.IsAvailable(node));
        Review();
        WakeBy(Card.Now + Poll);
    }

    /// <summary>
    /// Joins the nodes that are running. The first to start founds the cluster; and if those that were to let this one in
    /// have all died, the lowest card that is left does.
    /// </summary>
    private void Join()
    {
        // Whoever has the turn may be slow or frozen. The next alarm tries again.
        using var turn = directory.TryTakeTurn(Poll);
        if (turn is null) return;
        seat.Update(report => report with { Address = Own.ToString() });
        var others = RunningNodes().Where(node => node.Address != Own).ToList();
        if (others.Count == 0 || (joinAgainAt is not null && others.All(node => !node.IsMember && node.Card.CompareTo(Card.Id) > 0)))
        {
            seat.Update(report => report with { IsMember = true });
            isAtHome = true;
            cluster.Join(Own);
        }
        else
        {
            cluster.JoinSeedNodes([.. others.Select(node => node.Address)]);
        }

        joinAgainAt = Card.Now + JoinPatience;
    }

    /// <summary>Introduces this card to the members that are its chassis' cards, and downs the others: the dead, and strangers.</summary>
    private void MeetMembers()
    {
        var unknown = members.Values.Where(member => member.Address != Own && !introduced.ContainsKey(member.Address)).ToList();
        var running = unknown.Count == 0 ? [] : RunningNodes();
        var others = new Dictionary<CardId, Release>();
        foreach (var member in unknown)
        {
            var release = Release.From(member.Roles);
            if (running.FindAll(node => node.Address == member.Address && member.HasRole(node.Card.ToString())) is not [var known, ..])
            {
                if (isAtHome) cluster.Down(member.Address);
            }
            else if (Release.Own.WhyNotWith(known.Card, release) is null) Introduce(member.Address, wantsAnswer: true);
            else others[known.Card] = release;
        }

        apart.Set(others);
    }

    private void Introduce(NodeAddress to, bool wantsAnswer) =>
        Context.ActorSelection(new RootActorPath(to) / "user" / Name)
            .Tell(new Introduction(Card.Id, root, Proof(Card.Id, Own, to), wantsAnswer));

    private void OnIntroduction(Introduction introduction)
    {
        var from = introduction.Root.Path.Address;
        if (!CryptographicOperations.FixedTimeEquals(introduction.Proof, Proof(introduction.Card, from, Own)))
        {
            Card.Log.StrangerRefused(Card.Id, from.ToString());
            return;
        }

        isAtHome = true;

        // A card that has come back as a new process is no longer the old one.
        foreach (var (old, _) in introduced.Where(each => each.Value.Card == introduction.Card).ToList()) introduced.Remove(old);
        introduced[from] = new(introduction.Card, introduction.Root);
        if (introduction.WantsAnswer) Introduce(from, wantsAnswer: false);
        if (introduction.Card.Role is CardRole.Mpu && !pulses.ContainsKey(from)) Watch(introduction.Card, from);
    }

    private void Watch(CardId mpu, NodeAddress node)
    {
        var self = Self;
        if (directory.ReportOf(mpu)?.ProcessId is not { } process) return;
        if (Lifeline.Watch(process, node.ToString(), () => self.Tell(new Died(node), ActorRefs.NoSender))) pulses[node] = new(process);
    }

    private bool IsAlive(NodeAddress node) => members.ContainsKey(node)
        && (pulses.TryGetValue(node, out var pulse) ? !pulse.HasStopped && !pulse.IsOverdue : cluster.FailureDetector.IsAvailable(node));

    private void Review()
    {
        var before = seen;
        seen = introduced.Where(each => IsAlive(each.Key))
            .ToDictionary(each => each.Value.Card, each => each.Value with { Release = Release.From(members[each.Key].Roles).Version });
        foreach (var lost in before.Values.Except(seen.Values)) root.Tell(new CardLost(lost.Card));
        foreach (var found in seen.Values.Except(before.Values)) root.Tell(found);
        if (seen.Keys.ToHashSet().SetEquals(before.Keys)) return;
        everSeen.UnionWith(seen.Keys);
        seat.Update(report => report with { Lost = [.. everSeen.Except(seen.Keys)] });
    }

    private byte[] Proof(CardId card, NodeAddress from, NodeAddress to) =>
        HMACSHA256.HashData(key, Encoding.UTF8.GetBytes($"{card} {from} {to}"));

    private List<(CardId Card, NodeAddress Address, bool IsMember)> RunningNodes() =>
    [
        .. from id in directory.Layout.Cards
           let report = directory.ReportOf(id)
           where report?.Address is not null
           select (id, NodeAddress.Parse(report.Address), report.IsMember),
    ];

    private sealed record Died(NodeAddress Node);
}
