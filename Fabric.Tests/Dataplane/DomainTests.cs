using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.FarEnd;
using static Fabric.Tests.Dataplane.Frames;
using static Fabric.Tests.Dataplane.ProviderEdge;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;

namespace Fabric.Tests.Dataplane;

/// <summary>Each test's family is the customer's.</summary>
public sealed class DomainTests
{
    private static readonly InterfaceName MTunnel = ProviderEdge.Tunnel;

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_stream_crosses_the_default_or_its_data_MDT_while_no_process_runs(ForwarderKind kind, string family)
    {
        using var pe = new ProviderEdge(kind, family);
        var (rig, heavy, pool) = (pe.Rig, Sample(family), Address.Parse("225.2.2.1"));
        var light = heavy with { Source = heavy.Source.Plus(1) };
        pe.BuildTrees(rig.Table, pool);
        rig.Set(heavy with { Source = Address.Any(heavy.Family) }, Replica.Routed(MTunnel));
        rig.Table.Apply([new(new(MTunnel, heavy), [Replica.Routed(A)])]);
        pe.Domains.SetDataGroup(MTunnel, heavy, pool);

        rig.Platform.Dispose();
        rig.Inject(A, [.. Data(light), 0, 0, 0]);
        pe.Expect(Wrap(Data(light, ttl: 63)), DefaultGroup);
        rig.Inject(A, Data(heavy, size: 1476));
        pe.Expect(Wrap(Data(heavy, ttl: 63, size: 1476)), pool);
        rig.Inject(B, OnMdt(Wrap(Data(heavy, size: 1476))));
        Assert.Equal(Data(heavy, ttl: 63, size: 1476, from: rig.MacOf(A)), pe.Customer.Next(frame => frame.Length > 1400));

        rig.Restart();
        pe.Open();
        Assert.Equal(new(PacketsIn: 1, BytesIn: 1476, PacketsOut: 2, BytesOut: 1576), pe.Domains.CountersOf(MTunnel));
        Assert.Equal([heavy], pe.Domains.StreamsOf(MTunnel));
        pe.Domains.SetDataGroup(MTunnel, heavy, null);
        rig.Inject(A, Data(heavy));
        pe.Expect(Wrap(Data(heavy, ttl: 63)), DefaultGroup);
        rig.Inject(A, Data(heavy, size: 1477));
        rig.ExpectDrops(ForwarderDrop.TooBig, 1);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Another_steward_takes_over_the_devices_the_rows_and_the_counters(ForwarderKind kind, string family)
    {
        using var pe = new ProviderEdge(kind, family);
        var (rig, stream, pool, heard) = (pe.Rig, Sample(family), Address.Parse("225.2.2.1"), new Recorder());
        pe.BuildTrees(rig.Table, pool);
        rig.Set(stream, Replica.Routed(MTunnel));
        pe.Domains.SetDataGroup(MTunnel, stream, pool);
        rig.Inject(A, Data(stream));
        pe.Expect(Wrap(Data(stream, ttl: 63)), pool);

        using var next = rig.StartEmptyCard(heard);
        next.Forwarder.SetPort(B, rig.Table.Ports[B] with { Domain = InterfaceName.None, IsLocal = false });
        next.Forwarder.Apply([new(new(MTunnel.ProviderSide, new(pe.Core.Router, pool)), [Replica.Routed(B)])]);
        rig.Platform.Dispose();
        rig.OnMachine(() => next.OpenInstance(Vpn, _ => new Recorder()));
        pe.Own(next, heard);
        rig.Inject(A, Data(stream));
        pe.Expect(Wrap(Data(stream, ttl: 63)), pool);
        Assert.Equal(1, next.Forwarder.TrafficOf(MTunnel.ProviderSide).Received);
        Assert.Equal(2, next.Domains.CountersOf(MTunnel).PacketsOut);
        Assert.Equal([stream], next.Domains.StreamsOf(MTunnel));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void The_customer_s_protocols_are_punted_under_the_tunnel_s_name_and_sent_through_it(ForwarderKind kind, string family)
    {
        using var pe = new ProviderEdge(kind, family);
        var (rig, routers) = (pe.Rig, pe.Customer.Family.Pick(Channel("10.9.0.1", "224.0.0.13"), Channel("fe80::9", "ff02::d")));
        var hello = Ip(routers, Pim, [0x20, 0, 1, 2], from: rig.MacOf(MTunnel.ProviderSide));
        var switchover = Ip(routers, Udp, [.. Word(3232), .. Word(3232), 0, 8, 0, 0]).With(6, hello[6..12]);
        var graft = Ip(routers with { Group = pe.Customer.Address }, Pim, [0x26, 0, 1, 2]).With(0, hello[..12]);

        Assert.True(rig.Platform.Send(MTunnel, hello));
        Eventually(() => rig.Heard.Punts.Any(punt => (punt.Port, punt.Reason) == (MTunnel.ProviderSide, PuntReason.Miss)));
        pe.BuildTrees(rig.Table);
        foreach (var message in new[] { hello, switchover, graft })
        {
            rig.Inject(B, OnMdt(Wrap(message)));
            Eventually(() => rig.Heard.Punts.Any(punt =>
                (punt.Port, punt.Reason) == (MTunnel, PuntReason.Protocol) && punt.Frame.SequenceEqual(message)));
            Assert.True(rig.Platform.Send(MTunnel, message));
            pe.Expect(Wrap(message), DefaultGroup);
        }
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Unicast_is_labeled_by_the_longest_prefix_and_routed_in_its_VPN_while_no_process_runs(ForwarderKind kind, string family)
    {
        using var pe = new ProviderEdge(kind, family);
        var (rig, customer) = (pe.Rig, pe.Customer);
        var remote = Address.Parse(customer.Family.Pick("10.0.9.5", "2001:db8:9::5"));
        Prefix[] prefixes = [new(Address.Any(customer.Family), 0), Prefix.Host(remote)];
        pe.Stack.SetRoute(prefixes[0], 255, [new(rig.Heard.Ports[MTunnel].Device, Address.Any(customer.Family))]);
        foreach (var (index, prefix) in prefixes.Index())
            rig.OnMachine(() => pe.Domains.SetRoute(MTunnel, prefix, new(Far, 0xABCDE + index)));
        customer.Ask();

        rig.Platform.Dispose();
        foreach (var (to, label) in new[] { (remote.Plus(1), 0xABCDE), (remote, 0xABCDF) })
        {
            customer.Send(to, Pim, [0x21, 0, 1, 2]);
            pe.Expect(Labeled(customer.Frame(to, Pim, [0x21, 0, 1, 2], ttl: 63), label), Far);
        }

        pe.Core.Send(pe.Core.Router, Gre, Labeled(Ip(new(remote, customer.Address), Pim, [0x22, 0, 1, 2], ttl: 9), MTunnel.Label));
        Assert.Equal(Ip(new(remote, customer.Address), Pim, [0x22, 0, 1, 2], ttl: 8)[12..], customer.Next(Pim)[12..]);

        rig.Restart();
        pe.Open();
        Assert.Equal(prefixes, pe.Domains.RoutesOf(MTunnel).Order());
        rig.OnMachine(() => pe.Domains.Own([], []));
        Assert.Empty(pe.Domains.RoutesOf(MTunnel));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_border_router_swaps_the_label_and_follows_the_route_to_the_next_router(ForwarderKind kind, string family)
    {
        using var pe = new ProviderEdge(kind, family);
        var (rig, packet) = (pe.Rig, pe.Customer.Frame(pe.Customer.Router, Udp, new byte[9]));
        rig.OnMachine(() => pe.Domains.SetLabel(5000, new(Far, 1030)));
        pe.Core.Send(pe.Core.Router, Gre, Labeled(packet, 5000, ttl: 7));
        pe.Expect(Labeled(packet, 1030, ttl: 6), Far);
        pe.Core.Send(pe.Core.Router, Gre, Labeled(packet, 5000, ttl: 1));
        rig.ExpectDrops(ForwarderDrop.TtlExpired, 1);

        var other = new Peer(rig, C, "IPv4");
        other.Ask();
        pe.RouteBy(other);
        Eventually(() =>
        {
            pe.Core.Send(pe.Core.Router, Gre, Labeled(packet, 5000));
            return rig.CollectAll(C).Exists(frame => frame.AsSpan().EndsWith(Labeled(packet, 1030, ttl: 254)));
        });
        Assert.Equal([5000], pe.Domains.Labels);
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void What_belongs_to_no_domain_is_counted_and_never_reaches_the_customer(ForwarderKind kind, string family)
    {
        using var pe = new ProviderEdge(kind, family);
        var (rig, core, data) = (pe.Rig, pe.Core, Data(Sample(family)));
        var unicast = Ip(new(pe.Customer.Address.Plus(1), pe.Customer.Address), Udp, new byte[9], ttl: 9);
        pe.BuildTrees(rig.Table);
        rig.Table.Apply([new(new(MTunnel, Sample(family)), [Replica.Routed(A)])]);
        pe.Customer.Ask();
        (InterfaceName Port, ForwarderDrop Reason, byte[] Frame)[] cases =
        [
            (A, ForwarderDrop.NoEntry, OnMdt(Wrap(data))),
            (B, ForwarderDrop.NoEntry, Ip(new(Far, DefaultGroup.Plus(1)), Gre, Wrap(data), ttl: 9)),
            (B, ForwarderDrop.NoTunnel, OnMdt(Wrap(data), from: core.Router)),
            (B, ForwarderDrop.NoTunnel, OnMdt(Wrap(unicast))),
            (B, ForwarderDrop.NoTunnel, Data(new(Far, DefaultGroup))),
            (B, ForwarderDrop.Unsupported, OnMdt(Wrap(data).With(0, 0x20))),
            (B, ForwarderDrop.Unsupported, Peer.Resealed(OnMdt(Wrap(data)).With(20, 0x20))),
            (B, ForwarderDrop.Malformed, OnMdt(Wrap(data)[..^1])),
            (B, ForwarderDrop.NoTunnel, core.Frame(core.Router, Gre, Labeled(unicast, MTunnel.Label + 1))),
            (B, ForwarderDrop.NoTunnel, core.Frame(core.Router, Gre, Labeled(unicast, 16))),
            (B, ForwarderDrop.Unsupported, core.Frame(core.Router, Gre, Labeled(unicast, MTunnel.Label).With(6, 0x30))),
            (B, ForwarderDrop.Malformed, core.Frame(core.Router, Gre, Labeled(data, MTunnel.Label))),
            (B, ForwarderDrop.Malformed, core.Frame(core.Router, Gre, Labeled(unicast, MTunnel.Label)[..8])),
        ];
        var fromCustomer = core.Frame(core.Router, Gre, Labeled(unicast, MTunnel.Label));
        rig.Inject(A, fromCustomer.With(0, pe.Customer.Frame(pe.Customer.Router, Udp, [])[..6]));
        foreach (var (port, reason, frame) in cases)
        {
            var before = rig.Table.Dropped(reason);
            rig.Inject(port, frame);
            rig.ExpectDrops(reason, before + 1);
        }

        Assert.Equal(0, pe.Domains.CountersOf(MTunnel).PacketsIn);
    }
}
