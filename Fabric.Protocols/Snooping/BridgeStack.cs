using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping;

/// <summary>What a bridge's snoopers are told of their switch: its settings, the Vlan-interface, and the ports without carrier.</summary>
internal sealed record BridgeView(RouterSettings Settings, Link? Gateway, IReadOnlySet<InterfaceName> Down);

/// <summary>The ports that there are, which the settings do not tell: one without any is in VLAN 1.</summary>
internal interface IBridgePorts
{
    IEnumerable<Attachment> AttachmentsOf(InterfaceName bridge);

    /// <summary>What the switch sends from in a bridge.</summary>
    MacAddress MacOf(InterfaceName bridge);
}

/// <summary>
/// The snoopers of one bridge, a VLAN or a VSI. They run on the steward, which hears the bridge's ports on every card.
/// It is used as a <see cref="LinkStack"/> is: set <see cref="Now"/>, call it, call <see cref="Tick"/>, and empty its lists.
/// </summary>
internal sealed class BridgeStack(InterfaceName name, IBridgePorts ports, EntryBudget budget, Random random, LinkCounters counters)
{
    private PerFamily<Snooper?> snoopers;

    public InterfaceName Name => name;

    public IBridgePorts Ports => ports;

    public EntryBudget Budget => budget;

    public Random Random => random;

    public LinkCounters Counters => counters;

    public Instant Now { get; set; }

    public BridgeView View { get; private set; } = new(RouterSettings.Default, null, new HashSet<InterfaceName>());

    public List<Change> Changes { get; } = [];

    public List<(byte[] Frame, Attachment[] To, int Priority)> Frames { get; } = [];

    public List<Notification> Notifications { get; } = [];

    public Instant Deadline => Instant.Min(snoopers.IPv4?.Deadline ?? Instant.Never, snoopers.IPv6?.Deadline ?? Instant.Never);

    /// <summary>A snooper that starts takes up its share of <paramref name="earlier"/>, and the rest is withdrawn.</summary>
    public void Configure(BridgeView view, IReadOnlyList<Fact> earlier)
    {
        var wereDown = View.Down;
        View = view;
        foreach (var family in Families.Both)
        {
            BridgeFact[] facts = [.. earlier.OfType<BridgeFact>().Where(fact => fact.Channel.Family == family)];
            if (view.Settings.SnoopingIn(name, family) is not { } options)
            {
                Changes.AddRange(facts.Concat(snoopers[family]?.Facts ?? []).Select(fact => new Change(fact, Removed: true)));
                budget.Release(name, family);
                snoopers = snoopers.With(family, null);
            }
            else if (snoopers[family] is { } running) running.Reconfigure(options, [.. wereDown.Where(port => !view.Down.Contains(port))]);
            else snoopers = snoopers.With(family, new(new(this, family, options), facts));
        }
    }

    public void Receive(Heard heard) => snoopers[heard.Datagram.Family]?.Receive(heard);

    public void Obey(ResetSnooping reset) => snoopers[reset.Family]?.Reset(reset);

    public void OnSwitchover()
    {
        foreach (var family in Families.Both) snoopers[family]?.OnSwitchover();
    }

    public void Tick()
    {
        foreach (var family in Families.Both) snoopers[family]?.Tick();
    }
}
