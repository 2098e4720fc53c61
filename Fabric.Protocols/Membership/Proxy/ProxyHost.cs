using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Membership.Proxy;

/// <summary>
/// A proxy's upstream link (RFC 4605, 4.1). What it is a member of comes from the MPU, which merges the downstream links
/// in <see cref="ProxyRules"/>.
/// </summary>
internal sealed class ProxyHost : ILinkMachine
{
    private readonly LinkContext link;
    private readonly MemberHost host;

    public ProxyHost(LinkContext link, IReadOnlyList<Fact> earlier)
    {
        this.link = link;

        // Each group is reported afresh when its order comes, so no earlier report is still owed.
        foreach (var fact in earlier.Where(fact => fact is not HostFact)) link.Withdraw(fact);
        host = new(link, report => link.Send(report.From(link.Address), Counter.ReportSent), earlier.OfType<HostFact>().FirstOrDefault());
        Reconfigure();
    }

    public Instant Deadline => host.Deadline;

    public IEnumerable<Fact> Facts => host.Facts;

    public void Reconfigure()
    {
        if (link.Settings.ProxyOn(link.Name, link.Family) is { } options) host.Configure(options.Version);
    }

    public void Receive(Datagram datagram)
    {
        var parsed = MembershipMessage.Parse(datagram);
        if (parsed.Value is not { } message) link.Count(parsed.Counter);
        else if (!MembershipRouter.IsFromLink(link, datagram, message is Report)) link.Count(Counter.BadSender);
        else if (message is not (Query or Report)) link.Count(Counter.Unsupported);
        else
        {
            link.Count(message is Query ? Counter.QueryReceived : Counter.ReportReceived);
            host.Hear(message);
        }
    }

    public void Obey(Change order)
    {
        if (order.Item is HostOrder next) host.Set(next.Group, order.Removed ? null : next);
    }

    public void Tick() => host.Tick();

    public void SayGoodbye() => host.LeaveAll();
}
