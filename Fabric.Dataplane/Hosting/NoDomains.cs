namespace Fabric.Dataplane.Hosting;

/// <summary>The table of a platform that cannot forward for a multicast domain, and says so when it is given one.</summary>
internal sealed class NoDomains(string remedy) : IDomainTable
{
    public IReadOnlyCollection<int> Labels => [];

    public void Own(IReadOnlyList<DomainDevice>? all, IReadOnlyList<Address> terminals)
    {
        if (all is [var first, ..]) throw new PlatformException($"{first.Name} {remedy}");
    }

    public void SetDataGroup(InterfaceName tunnel, Channel stream, Address? group)
    {
    }

    public IReadOnlyCollection<Channel> StreamsOf(InterfaceName tunnel) => [];

    public void SetRoute(InterfaceName tunnel, Prefix prefix, LabeledHop? hop)
    {
    }

    public IReadOnlyCollection<Prefix> RoutesOf(InterfaceName tunnel) => [];

    public void SetLabel(int label, LabeledHop? hop)
    {
    }

    public TunnelCounters CountersOf(InterfaceName tunnel) => default;
}
