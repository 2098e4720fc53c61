using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;
using Fabric.Node.Labs.Hosts;
using Fabric.Node.Labs.Linux;
using Fabric.Node.Labs.Testbeds;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Packets;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Labs.Hosts;

/// <summary>One script and one set of expectations, for the simulated host and for the Linux kernel that it imitates.</summary>
public class HostTests
{
    [Theory]
    [InlineData("232.1.1.1", "10.9.0.1", "10.0.0.9")]
    [InlineData("ff3e::1", "2001:db8:9::1", "fe80::9")]
    public void A_simulated_host_reports_joins_and_leaves_and_answers_queries(string group, string source, string querier) =>
        Converse(onLinux: false, Address.Parse(group), Address.Parse(source), Address.Parse(querier));

    [NeedsTheory(Needs.Namespaces)]
    [InlineData("232.1.1.1", "10.9.0.1", "10.0.0.9")]
    [InlineData("ff3e::1", "2001:db8:9::1", "fe80::9")]
    public void A_Linux_host_reports_the_same(string group, string source, string querier) =>
        Converse(onLinux: true, Address.Parse(group), Address.Parse(source), Address.Parse(querier));

    [Theory]
    [InlineData("239.1.1.1", 183)]
    [InlineData("ff1e::1", 72)]
    public void Reports_are_filled_to_the_MTU(string first, int recordsInOne)
    {
        var group = Address.Parse(first);
        var records = Enumerable.Range(0, 200).Select(offset => new GroupRecord(RecordType.IsExclude, group.Plus((uint)offset), []));

        var reports = ReportPacker.Pack(records, group.Family, mtu: 1500);

        Assert.Equal(recordsInOne, reports[0].Records.Count);
        Assert.Equal(records, reports.SelectMany(report => report.Records));
    }

    [Theory]
    [InlineData(5, new[] { 365, 35 })]
    [InlineData(4, new[] { 365 })]
    public void A_long_record_is_split_unless_it_excludes(byte type, int[] sources)
    {
        var record = new GroupRecord((RecordType)type, Address.Parse("232.1.1.1"), [.. Enumerable.Repeat(Address.Parse("10.0.0.1"), 400)]);

        Assert.Equal(sources, ReportPacker.Pack([record], Family.IPv4, mtu: 1500).Select(report => report.Records.Single().Sources.Count));
    }

    [Fact]
    public void Of_two_older_members_only_one_answers_a_query()
    {
        const string Lan = """
            hosts:
              Q: { address: 10.0.0.9/24 }
              A: { address: 10.0.0.1/24, igmp-version: 2 }
              B: { address: 10.0.0.2/24, igmp-version: 1 }
            links: [[Q, A, B]]
            """;
        var general = new Query(MembershipVersion.V2, Address.Any(Family.IPv4), TimeSpan.FromSeconds(10));
        var query = IpFrame.Write(general.From(Address.Parse("10.0.0.9")), default);

        TestLab.Passes(Lan, [
            "join: { host: A, group: 239.1.1.1 }", "join: { host: B, group: 239.1.1.1 }", "wait: 11s", "mark:",
            $"inject: {{ host: Q, frame: '{Convert.ToHexString(query)}' }}", "wait: 11s",
            "wire: { end: Q, direction: in, message: report, min: 1, max: 1 }",
            "leave: { host: B, group: 239.1.1.1 }", "wait: 1s", "wire: { end: B, message: leave, max: 0 }"]);
    }

    private static void Converse(bool onLinux, Address group, Address source, Address querier)
    {
        var plan = LabPlan.Of(LabFile.Read("test.yml", TestLab.Segment));
        using ITestbed testbed = onLinux ? LinuxTestbed.Build(plan, new(), default) : VirtualTestbed.Build(plan, new(), default);
        var (run, network, host, other) = (new LabRun(plan.Lab, testbed), testbed.Network, plan.Lab.Hosts[1], source.Plus(1));
        var heard = new List<string>();
        lock (network.Gate) network.Plugs[new("S")].Receive = Hear;

        // For a second after its link comes up, Linux adds one more report of every IPv6 group.
        testbed.Wait(TimeSpan.FromSeconds(3));
        network.Join(host, new(group, 1), new(false, [source]));
        Expect($"V3 Allow [{source}]", times: 2);
        Ask(MembershipVersion.V3, Address.Any(group.Family));
        Expect($"V3 IsInclude [{source}]");
        Ask(MembershipVersion.V3, group, source, other);
        Expect($"V3 IsInclude [{source}]");
        Ask(MembershipVersion.V3, group, other);
        ExpectNothing();
        network.Join(host, new(group, 1), new(true, [source]));
        Expect($"V3 ToExclude [{source}]", times: 2);
        Ask(MembershipVersion.V3, group, source, other);
        Expect($"V3 IsExclude [{source}]");
        Ask(MembershipVersion.V3, group, source);
        ExpectNothing();
        network.Leave(host, new(group, 1));
        Expect("V3 ToInclude []", times: 2);
        network.Join(host, new(group, 1), SourceFilter.Everything);
        Expect("V3 ToExclude []", times: 2);

        Ask(MembershipVersion.V2, Address.Any(group.Family));
        Expect("V2 IsExclude []");
        network.Leave(host, new(group, 1));
        Expect("V2 ToInclude []");

        void Ask(MembershipVersion version, Address about, params Address[] sources)
        {
            // Linux takes an MLD query interval of zero at its word, and would forget an older querier at once.
            var (limit, interval) = (TimeSpan.FromMilliseconds(200), TimeSpan.FromSeconds(125));
            var query = new Query(version, about, limit) { Sources = new(sources), Interval = interval };
            network.Transmit(new End("S"), IpFrame.Write(query.From(querier), new End("S").Mac));
        }

        void Hear(byte[] frame)
        {
            if (IpFrame.Parse(frame).Value is not { } packet || !MembershipMessage.IsIn(packet)) return;
            if (MembershipMessage.Parse(packet).Value is not Report report) return;
            if (packet.Family is Family.IPv6 && !packet.Source.IsLinkLocal) return;
            heard.AddRange(report.Records.Where(record => record.Group == group)
                .Select(record => $"{report.Version} {record.Type} {record.Sources}"));
        }

        void ExpectNothing()
        {
            testbed.Wait(TimeSpan.FromMilliseconds(500));
            Assert.Empty(network.Read(_ => heard.ToList()));
        }

        void Expect(string record, int times = 1)
        {
            run.Until(() => network.Read(_ => heard.Count >= times), TimeSpan.FromSeconds(20));
            using var _ = network.Gate.EnterScope();
            Assert.Equal(Enumerable.Repeat(record, times), heard);
            heard.Clear();
        }
    }
}
