using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Ports;

namespace Fabric.Dataplane.Linux.Domains;

/// <summary>One line card's hold on the domains in the kernel.</summary>
/// <param name="domains">Their devices and rows.</param>
/// <param name="interfaces">Reports the devices.</param>
/// <param name="exclusively">Runs work while nothing else uses netlink or the maps; or not at all, once the card has let go.</param>
internal sealed class KernelDomainTable(DomainDevices domains, CardInterfaces interfaces, Action<Action> exclusively) : IDomainTable
{
    public IReadOnlyCollection<int> Labels => Read(() => domains.Rows.Labels) ?? [];

    public void Own(IReadOnlyList<DomainDevice>? all, IReadOnlyList<Address> terminals) =>
        exclusively(() => interfaces.OwnDomains(all, terminals));

    public void SetDataGroup(InterfaceName tunnel, Channel stream, Address? group) =>
        exclusively(() => domains.Rows.SetDataGroup(tunnel, stream, group));

    public IReadOnlyCollection<Channel> StreamsOf(InterfaceName tunnel) => Read(() => domains.Rows.StreamsOf(tunnel)) ?? [];

    public void SetRoute(InterfaceName tunnel, Prefix prefix, LabeledHop? hop) => exclusively(() =>
    {
        domains.FindWayTo(hop);
        domains.Rows.SetRoute(tunnel, prefix, hop);
    });

    public IReadOnlyCollection<Prefix> RoutesOf(InterfaceName tunnel) => Read(() => domains.Rows.RoutesOf(tunnel)) ?? [];

    public void SetLabel(int label, LabeledHop? hop) => exclusively(() =>
    {
        domains.FindWayTo(hop);
        domains.Rows.SetLabel(label, hop);
    });

    public TunnelCounters CountersOf(InterfaceName tunnel) => Read(() => domains.Rows.CountersOf(tunnel));

    private T? Read<T>(Func<T> read)
    {
        T? result = default;
        exclusively(() => result = read());
        return result;
    }
}
