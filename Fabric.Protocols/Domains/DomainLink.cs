using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Domains;

/// <summary>
/// One family's MDTs on a multicast tunnel (RFC 6037, 6.2): it moves this PE's streams to data MDTs, remembers where the other PEs
/// have moved theirs, and says which public trees this PE must be on.
/// </summary>
internal sealed class DomainLink : ILinkMachine
{
    public const int MaxHeard = 1 << 16;

    /// <summary>MDT_DATA_TIMEOUT.</summary>
    public static readonly TimeSpan Timeout = TimeSpan.FromMinutes(3);

    private readonly LinkContext link;
    private readonly MdtSender sender;
    private readonly JoinedMdts joined;
    private readonly TimedFacts<(Channel Stream, Address Pe), HeardMdtFact> heard;
    private Instant newestNeighbor;

    public DomainLink(LinkContext link, IReadOnlyList<Fact> earlier)
    {
        (this.link, sender, joined) = (link, new(link, earlier.OfType<SentMdtFact>()), new(link, earlier.OfType<JoinedMdtFact>()));
        heard = new(link, fact => (fact.Channel, fact.Mdt.Source), MaxHeard);

        // An announcement may have been missed.
        foreach (var fact in earlier.OfType<HeardMdtFact>()) heard.Set(fact with { Due = Instant.Max(fact.Due, link.Now + Timeout / 2) });
        Reconfigure();
    }

    public Instant Deadline => Instant.Min(heard.Deadline, Instant.Min(sender.Deadline, joined.Deadline));

    public IEnumerable<Fact> Facts => [.. heard.All, .. sender.Facts, .. joined.Facts];

    public static ILinkOptions? OptionsOn(RouterSettings settings, InterfaceName name, Family family) =>
        name.IsMTunnel ? settings.PimOn(name, family) : null;

    public void Reconfigure()
    {
        sender.Reconfigure();
        joined.Reconfigure();
    }

    public void Receive(Datagram datagram)
    {
        var pe = datagram.Source.InIPv4;
        if (pe is not { Family: Family.IPv4, IsUnicast: true }) link.Count(Counter.BadSender);
        else if (MdtJoin.Parse(datagram) is var parsed && parsed.Value is not { } joins) link.Count(parsed.Counter);
        else OnJoins(pe, joins);
    }

    public void Obey(Change order)
    {
        if (order.Item is MdtStreamOrder stream) sender.Obey(stream.Channel, order.Removed);
        if (order.Item is MdtWantOrder) joined.Obey(order);
    }

    public void Tick()
    {
        // A PE that has just come would otherwise miss these streams for up to a minute.
        var newest = link.NeighborsOf(link.Family.Pim).Select(neighbor => neighbor.Since).DefaultIfEmpty().Max();
        sender.Tick(announcesAll: newest > newestNeighbor);
        newestNeighbor = newest;
        heard.RemoveDue();
        joined.Tick();
    }

    private void OnJoins(Address pe, List<MdtJoin> joins)
    {
        link.Count(Counter.MdtJoinReceived);
        foreach (var (stream, group) in joins)
        {
            heard.Set(new(link.Name, stream, new(pe, group), heard.Find((stream, pe))?.Since ?? link.Now, link.Now + Timeout));
        }
    }
}
