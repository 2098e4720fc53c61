using static Fabric.Tests.Node.Labs.TestLab;

namespace Fabric.Tests.Node.Membership;

/// <summary>Table 7 of RFC 9776, which is table 6 of RFC 9777, by the packets that reach the link. A membership lasts 5 s here.</summary>
public class SourceForwardingTests
{
    private const string Network = """
        devices:
          R:
            config: |
              multicast routing
              ipv6 multicast routing
              interface g1/0/1
               ip address 10.0.1.1 24
               ipv6 address 2001:db8:1::1 64
               pim dm
               ipv6 pim dm
              interface g1/0/2
               ip address 10.0.2.1 24
               ipv6 address 2001:db8:2::1 64
               igmp enable
               igmp version 3
               igmp query-interval 2
               igmp max-response-time 1
               mld enable
               mld version 2
               mld query-interval 2
               mld max-response-time 1
        hosts:
          S: { address: [10.0.1.8/24, "2001:db8:1::8/64"] }
          A: { address: [10.0.2.8/24, "2001:db8:2::8/64"] }
          B: { address: [10.0.2.9/24, "2001:db8:2::9/64"] }
        links: [[S, R:GE1/0/1], [R:GE1/0/2, A, B]]
        """;

    /// <summary>B may fall silent, so that the timers that only it refreshed run out. Source 8 sends, and source 7 does not.</summary>
    [Theory]
    [InlineData("sources: [@7]", "sources: [@8]", false, true)]
    [InlineData("sources: [@7]", "sources: [@8]", true, false)]
    [InlineData("sources: [@7]", "sources: [@7]", false, false)]
    [InlineData("exclude: [@8]", "sources: [@8]", false, true)]
    [InlineData("exclude: [@8]", "sources: [@8]", true, false)]
    [InlineData("exclude: [@7]", "sources: [@7]", false, true)]
    [InlineData("sources: [@7]", "exclude: [@7]", true, false)]
    public void A_source_is_forwarded_as_its_groups_mode_and_its_own_timer_say(string a, string b, bool fallsSilent, bool isForwarded) =>
        Assert.All([("239.1.1.1", "10.0.1."), ("'ff15::1'", "2001:db8:1::")], each =>
        {
            var (group, subnet) = each;
            Passes(Network,
            [
                $"send: {{ host: S, group: {group} }}",
                Join("A", a),
                Join("B", b),
                fallsSilent ? $"flowing: {{ host: A, group: {group} }}" : "wait: 2s",
                $"link: {{ end: B, state: {(fallsSilent ? "cut" : "up")} }}",
                "wait: 8s",
                $"{(isForwarded ? "flowing" : "silent")}: {{ host: A, group: {group}, within: 4s }}",
            ]);

            string Join(string host, string filter) =>
                $"join: {{ host: {host}, group: {group}, {filter.Replace("@", $"'{subnet}").Replace("]", "']")} }}";
        });
}
