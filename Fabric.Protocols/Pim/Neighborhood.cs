using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim;

/// <summary>
/// Hellos, neighbors, the DR and the link's agreed delays (RFC 7761, 4.3). Each neighbor's liveness timer is its actor's,
/// which calls <see cref="OnExpiry"/>.
/// </summary>
internal sealed class Neighborhood
{
    public const int MaxNeighbors = 1024;

    private readonly LinkContext link;
    private readonly Dictionary<Address, NeighborFact> neighbors = [];
    private PimInterfaceFact self;
    private Hello hello;
    private Instant periodicHello;

    // Set while someone on the link may not have heard this router's Hello.
    private Instant triggeredHello;

    public Neighborhood(LinkContext link, IReadOnlyList<Fact> earlier)
    {
        this.link = link;
        Options = Configured;
        var before = earlier.OfType<PimInterfaceFact>().FirstOrDefault(fact => fact.Address == link.Address);
        self = new(link.Name, link.Address, before?.GenerationId ?? NewGenerationId(), link.Address);
        hello = OwnHello();

        // A machine that takes over does not know when the last Hello left, so it sends one at once.
        periodicHello = triggeredHello = before is null ? link.RandomlyWithin(Options.TriggeredHelloDelay) : link.Now;
        foreach (var neighbor in earlier.OfType<NeighborFact>())
        {
            var nextHello = neighbor.Expires.IsNever ? Instant.Never : link.Now + neighbor.Hello.Holdtime / 3;
            link.Publish(neighbors[neighbor.Address] = neighbor with { Expires = Instant.Max(neighbor.Expires, nextHello) });
        }

        Delay = AgreeDelay();
        link.Publish(self = self with { DesignatedRouter = ElectDr() });
        DropUnwelcome();
    }

    public PimOptions Options { get; private set; }

    public int Count => neighbors.Count;

    /// <summary>When a Prune that is heard now can no longer be overridden.</summary>
    public Instant OverrideEnds => link.Now + (Global.PruneDelay ?? Delay.Propagation + Delay.Override);

    /// <summary>Whether a Prune waits at all. The only neighbor's need not, unless a delay is configured.</summary>
    public bool DelaysPrunes => Count > 1 || Global.PruneDelay is not null;

    public Instant Deadline => Options.IsPassive ? Instant.Never : Instant.Min(periodicHello, triggeredHello);

    public IEnumerable<Fact> Facts => neighbors.Values.Append<Fact>(self);

    public LanPruneDelay Delay { get; private set; }

    /// <summary>A router that does not read Join attributes drops a message that has any, and all hear each one (RFC 5384, 3.2).</summary>
    public bool AllReadAttributes => neighbors.Values.All(neighbor => neighbor.Hello.ReadsAttributes);

    private PimOptions Configured => link.Settings.PimOn(link.Name, link.Family) ?? new();

    private PimSettings Global => link.Settings.Pim[link.Family];

    /// <summary>The largest delays on the link if every router states its own, and otherwise the defaults (4.3.3).</summary>
    public static LanPruneDelay AgreedDelay(PimOptions options, IEnumerable<Hello> heard) =>
        heard.Aggregate((LanPruneDelay?)DelayOf(options), (agreed, hello) => (agreed, hello.PruneDelay) is ({ } a, { } b)
            ? new(Longer(a.Propagation, b.Propagation), Longer(a.Override, b.Override), a.TracksNeighbors && b.TracksNeighbors)
            : null) ?? DelayOf(new());

    public bool Contains(Address address) => neighbors.ContainsKey(address);

    public bool IsDrWithout(Address neighbor) => ElectDr(without: neighbor) == link.Address;

    public Address PrimaryAddressOf(Address address) => Contains(address)
        ? address
        : neighbors.Values.FirstOrDefault(neighbor => neighbor.Hello.Addresses.Contains(address))?.Address ?? address;

    public void Reconfigure()
    {
        var before = (hello, Options.HelloInterval, Options.IsPassive);
        if (Configured.IsPassive) SayGoodbye();
        Options = Configured;

        // A router that comes back from silence has forgotten its neighbors, and must look new to them to hear from them soon.
        if (before.IsPassive && !Options.IsPassive) link.Publish(self = self with { GenerationId = NewGenerationId() });
        hello = OwnHello();
        if (before != (hello, Options.HelloInterval, Options.IsPassive)) periodicHello = link.Now;
        DropUnwelcome();
        Derive();
    }

    /// <summary>Returns whether the sender is new or has restarted, and so knows nothing of this router's Joins.</summary>
    public bool OnHello(Address sender, Hello heard)
    {
        if (!IsWelcome(sender, heard))
        {
            link.Count(Counter.Filtered);
            return false;
        }

        var known = neighbors.GetValueOrDefault(sender);
        if (heard.Holdtime == TimeSpan.Zero)
        {
            if (known is not null) OnExpiry(known);
            return false;
        }

        if (known is null && Count >= MaxNeighbors)
        {
            link.Count(Counter.OverLimit);
            return false;
        }

        var since = known is not null && known.Hello.GenerationId == heard.GenerationId ? known.Since : (Instant?)null;
        link.Publish(neighbors[sender] = new(link.Name, sender, since ?? link.Now, link.Now + heard.Holdtime, heard));
        if (since is null) triggeredHello = Instant.Min(triggeredHello, link.RandomlyWithin(Options.TriggeredHelloDelay));
        if (heard == known?.Hello) return false;

        // RFC 5015, 3.2: such a router takes no part in the DF election, which may then make a loop.
        if (known is null && hello.IsBidirCapable && !heard.IsBidirCapable) link.Notify("neighbor-not-bidir", $"{sender} on {link.Name}");
        TakeAddressesFromOthers(sender, heard.Addresses);
        Derive();
        return since is null;
    }

    /// <summary>Drops the neighbor, unless a Hello has replaced this fact since.</summary>
    public void OnExpiry(NeighborFact neighbor)
    {
        if (neighbors.GetValueOrDefault(neighbor.Address)?.Expires != neighbor.Expires) return;
        neighbors.Remove(neighbor.Address);
        link.Withdraw(neighbor);

        // Of the routers that are left, only the lowest sends the trap (RFC 5060, pimNeighborLoss).
        TellOfLoss(neighbor, sendsTrap: neighbors.Keys.All(other => other > link.Address));
        Derive();
    }

    public void OnLinkDown()
    {
        foreach (var neighbor in neighbors.Values) TellOfLoss(neighbor, sendsTrap: true);
    }

    public void Tick()
    {
        if (link.Now < Deadline) return;
        SendHello();
        if (link.Now < periodicHello) return;
        periodicHello = Options.HelloInterval > TimeSpan.Zero ? link.Now + Options.HelloInterval : Instant.Never;
    }

    /// <summary>A neighbor drops the Joins of a router that it has not heard, so an owed Hello goes first (4.3.1).</summary>
    public void SendOwedHello()
    {
        if (!triggeredHello.IsNever && !Options.IsPassive) SendHello();
    }

    public void SayGoodbye()
    {
        if (!Options.IsPassive) link.Send((hello with { Holdtime = TimeSpan.Zero }).From(link.Address), Counter.HelloSent);
    }

    private static TimeSpan Longer(TimeSpan a, TimeSpan b) => a > b ? a : b;

    private static LanPruneDelay DelayOf(PimOptions options) =>
        new(options.PropagationDelay, options.OverrideInterval, options.TracksNeighbors);

    private void TellOfLoss(NeighborFact neighbor, bool sendsTrap)
    {
        if (!Global.Notifications.HasFlag(PimNotifications.NeighborLoss)) return;
        link.Notify("neighbor-loss", $"{neighbor.Address} on {link.Name}", sendsTrap ? PimTraps.NeighborLoss(neighbor, link.Now) : null);
    }

    private uint NewGenerationId() => (uint)link.Random.NextInt64(1L << 32);

    private bool IsWelcome(Address sender, Hello heard) => !Options.IsPassive
        && link.Settings.Permits(Options.NeighborPolicy, sender) && (heard.GenerationId is not null || !Options.RequiresGenerationId);

    private void DropUnwelcome()
    {
        foreach (var neighbor in neighbors.Values.Where(each => !IsWelcome(each.Address, each.Hello)).ToArray()) OnExpiry(neighbor);
    }

    private void SendHello()
    {
        link.Send(hello.From(link.Address), Counter.HelloSent);
        triggeredHello = Instant.Never;
    }

    private Hello OwnHello() => new(Options.HelloHoldtime)
    {
        DrPriority = Options.DrPriority,
        GenerationId = self.GenerationId,
        PruneDelay = DelayOf(Options),
        StateRefreshInterval = Options is { IsDense: true, IsStateRefreshCapable: true } ? Global.StateRefreshInterval : null,
        ReadsAttributes = !Options.IsDense && link.Family is Family.IPv4,
        IsBidirCapable = !Options.IsDense && Global.Rendezvous.IsBidirEnabled,
        Addresses =
        [
            .. link.Link.Addresses.Select(own => own.Address).Where(own => own.Family == link.Family && own != link.Address)
                .Take(Hello.MaxAddresses(link.Family, link.Link.Mtu)),
        ],
    };

    /// <summary>Of two neighbors that list one address, the later has it (4.3.4).</summary>
    private void TakeAddressesFromOthers(Address sender, ValueList<Address> addresses)
    {
        var others = neighbors.Values.Where(each => each.Address != sender && each.Hello.Addresses.Intersect(addresses).Any());
        foreach (var other in others.ToArray())
        {
            var kept = other.Hello with { Addresses = [.. other.Hello.Addresses.Except(addresses)] };
            link.Publish(neighbors[other.Address] = other with { Hello = kept });
        }
    }

    private LanPruneDelay AgreeDelay() => AgreedDelay(Options, neighbors.Values.Select(neighbor => neighbor.Hello));

    private void Derive()
    {
        Delay = AgreeDelay();
        if (ElectDr() is var elected && elected != self.DesignatedRouter) link.Publish(self = self with { DesignatedRouter = elected });
    }

    /// <summary>The highest priority and then the highest address; the address alone if anyone states no priority (4.3.2).</summary>
    private Address ElectDr(Address? without = null)
    {
        var others = neighbors.Values.Where(neighbor => neighbor.Address != without);
        var byPriority = others.All(neighbor => neighbor.Hello.DrPriority is not null);
        return others.Select(neighbor => (neighbor.Hello.DrPriority, neighbor.Address)).Append((Options.DrPriority, link.Address))
            .Max(router => (byPriority ? router.DrPriority : 0, router.Address)).Address;
    }
}
