namespace Fabric.Dataplane.Hosting;

/// <summary>
/// What the forwarders of a chassis know of its multicast domains. It outlives every process. The steward writes it, from any thread.
/// A row may be set before its domain is there, and goes with that domain.
/// </summary>
internal interface IDomainTable
{
    IReadOnlyCollection<int> Labels { get; }

    /// <summary>
    /// Makes this card the owner of the domains, which are from now on exactly these, each with the devices of its tunnel and its
    /// provider side. MPLS in GRE is taken in at the <paramref name="terminals"/>. Null leaves all as it is, to another card.
    /// </summary>
    void Own(IReadOnlyList<DomainDevice>? all, IReadOnlyList<Address> terminals);

    /// <summary>Sends a customer's stream under this group; with null, under the default one.</summary>
    void SetDataGroup(InterfaceName tunnel, Channel stream, Address? group);

    IReadOnlyCollection<Channel> StreamsOf(InterfaceName tunnel);

    /// <summary>Unicast that leaves by the tunnel goes by the longest of these prefixes.</summary>
    void SetRoute(InterfaceName tunnel, Prefix prefix, LabeledHop? hop);

    IReadOnlyCollection<Prefix> RoutesOf(InterfaceName tunnel);

    /// <summary>What comes with this label is sent on, with another. A domain's own label needs no row.</summary>
    void SetLabel(int label, LabeledHop? hop);

    TunnelCounters CountersOf(InterfaceName tunnel);
}

/// <summary>A multicast domain. Its devices have carrier while it has both addresses.</summary>
/// <param name="Name">Its tunnel.</param>
/// <param name="Source">The outer source of all that it sends.</param>
/// <param name="Group">The default group.</param>
/// <param name="OuterMtu">The MTU of its provider side.</param>
internal sealed record DomainDevice(InterfaceName Name, Address? Source, Address? Group, int OuterMtu)
{
    /// <summary>An IPv4 header and four bytes of GRE. Unicast has a label too.</summary>
    public const int Overhead = 24, LabelSize = 4;

    public bool IsUp => Source is not null && Group is not null;

    public int Mtu => OuterMtu - Overhead;
}

internal readonly record struct LabeledHop(Address Router, int Label);
