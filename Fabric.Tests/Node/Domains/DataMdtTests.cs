using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Actors;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Domains;

/// <summary>R sends one stream on a data MDT and receives another on one.</summary>
public sealed class DataMdtTests
{
    private static readonly Provider Net = new(Mode.Sparse, Mode.Sparse);

    private static readonly string[] Begin =
    [
        .. Net.Converge(),
        Net.Join("a2", 1),
        Net.Join("a1", 2),
        Net.Step("send", "a1", 1),
        Net.Step("send", "a3", 2),
        "wait: 20s",
        "mark: {}",
    ];

    private static readonly string[] End =
    [
        "wait: 5m",
        Net.Step("intact", "a2", 1, "from: a1"),
        Net.Step("intact", "a1", 2, "from: a3"),
        $"wire: {{ end: R:GE1/0/1, message: gre, group: {Net.DefaultGroup("a")}, max: 100 }}",
    ];

    [Theory]
    [InlineData("active-mpu")]
    [InlineData("all-mpus")]
    [InlineData("slot 2")]
    public void The_death_of_a_card_loses_nothing_and_moves_no_stream(string card) => TestLab.Passes(Net.Network,
        [.. Begin, $"kill: {{ device: R, card: {card} }}", "wait: 5s", $"start: {{ device: R, card: {card} }}", .. End]);

    /// <summary>Its BGP sessions end with it, and the other PEs withdraw R's routes until they are back.</summary>
    [Fact]
    public void Another_steward_takes_up_the_data_MDTs() => TestLab.Passes(Net.Network,
    [
        .. Begin, "kill: { device: R, card: slot 1 }", "wait: 5s", "start: { device: R, card: slot 1 }", "wait: 15s", "mark: {}", .. End,
    ]);

    [Fact]
    public void Without_non_stop_routing_a_switchover_still_loses_nothing() => TestLab.Passes(Net.Network,
        [.. Begin, "configure: { device: R, lines: undo pim non-stop-routing }", "kill: { device: R, card: active-mpu }", .. End]);

    [Theory]
    [InlineData("mpu", "public-*")]
    [InlineData("mpu", "vpn-*")]
    [InlineData("line-card", "vpn-*")]
    [InlineData("line-card", "vpn-*/*")]
    public void Nor_does_the_crash_of_an_actor(string role, string path) =>
        new Crash(role is "mpu" ? CardRole.Mpu : CardRole.LineCard, path).Between(Net.Network, Begin, End);

    [Fact]
    public void A_PE_without_receivers_remembers_the_data_MDT_and_the_displays_count_each_groups_streams() => TestLab.Passes(Net.Network,
    [
        .. Begin,
        Lines("data-group 239.97.2.0 31"),
        "join: { host: a2, group: 225.7.1.1, count: 2 }",
        "send: { host: a1, group: 225.7.1.1, count: 2 }",
        "wait: 10s",
        Shows("R", "send", "Total 2 data-groups for 3 entries", "Reference count of 239.97.2.0: 2", "Reference count of 239.97.2.1: 1"),
        Shows("PE2", "receive sender 1.1.1.1", "Data-group: 239.97.2.0 Reference count: 2 Active count: 2"),
        Shows("PE3", "receive sender 1.1.1.1", "Data-group: 239.97.2.0 Reference count: 2 Active count: 0"),
        Net.Step("intact", "a2", 1, "from: a1"),
    ]);

    [Fact]
    public void A_stream_that_the_ACL_no_longer_permits_returns_to_the_default_MDT_whole() => TestLab.Passes(Net.Network,
    [
        .. Begin,
        """configure: { device: R, lines: "acl advanced 3000\n rule permit ip destination 225.7.0.1 0" }""",
        Lines("data-group 239.97.1.0 28 acl 3000"),
        "wait: 10s",
        $"wire: {{ end: R:GE1/0/1, message: gre, group: {Net.DefaultGroup("a")}, max: 10 }}",
        """configure: { device: R, lines: "acl advanced 3000\n undo rule 0" }""",
        $"wire: {{ end: R:GE1/0/1, message: gre, group: {Net.DefaultGroup("a")}, min: 90, within: 11s }}",
        Net.Step("intact", "a2", 1, "from: a1"),
    ]);

    /// <summary>An IPv4 header, UDP and 1,448 bytes fill the tunnel's MTU. A Register is fragmented, so even more gets by.</summary>
    [Fact]
    public void A_packet_that_fits_the_tunnel_crosses_and_one_byte_more_is_counted() => TestLab.Passes(Net.Network,
    [
        .. Net.Converge(),
        "join: { host: a2, group: 225.7.0.1, count: 2 }",
        "wait: 2s",
        "mark: {}",
        Net.Step("send", "a1", 1, "size: 1448"),
        Net.Step("send", "a1", 2, "size: 1449"),
        "wait: 10s",
        Net.Step("intact", "a2", 1, "from: a1"),
        Net.Step("flowing", "a2", 2),
        $"wire: {{ end: CEa2:GE1/0/1, direction: in, message: data, group: {Net.Group(2)}, max: 0 }}",
        """display: { device: R, command: display interface MTunnel0, shows: ["Maximum transmission unit: 1476"] }""",
        """display: { device: R, command: display multicast counters, shows: ["...too-big..."] }""",
    ]);

    private static string Lines(string line) =>
        $$"""configure: { device: R, lines: "multicast-domain vpn a\naddress-family ipv4\n{{line}}" }""";

    private static string Shows(string device, string what, params string[] lines) =>
        $"display: {{ device: {device}, command: display multicast-domain vpn-instance a data-group {what}, "
        + $"shows: [\"{string.Join("\", \"", lines)}\"] }}";
}
