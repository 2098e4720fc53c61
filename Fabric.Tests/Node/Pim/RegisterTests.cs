using Fabric.Node.Captures;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Node.Labs;
using Fabric.Tests.Support;
using static Fabric.Tests.Node.Pim.Probed;

namespace Fabric.Tests.Node.Pim;

/// <summary>RFC 7761, 4.4 and 4.8.1.</summary>
public sealed class RegisterTests
{
    private const string Mark = "mark:", Second = "wait: 1s", Stop = "pim-register-stop";
    private const string Join = $"join: {{ host: A, group: {Group} }}", Send = $"send: {{ host: S, group: {Group} }}";

    [Theory]
    [InlineData("10.0.1.1", true, 0, 1)]
    [InlineData("10.0.1.1", false, 1, 0)]
    [InlineData("10.0.2.1", true, 1, 0)]
    [InlineData("10.0.2.77", true, 0, 0)]
    public void The_RP_joins_for_a_wanted_Register_and_stops_any_other_to_its_addresses(string to, bool isWanted, int stops, int joins) =>
        TestLab.Passes(Network("sm", "static-rp 10.0.1.1"),
            [.. Hellos, isWanted ? Join : Second, Second, Mark, Null(to), Second, Sent(1, Stop, stops), Sent(1, "pim-join", joins)]);

    [Fact]
    public void A_Register_to_the_wrong_address_leaves_the_right_ones_alone() => TestLab.Passes(Network("sm", "static-rp 10.0.1.1"),
    [
        .. Hellos, Join, Second, Mark,
        Null("10.0.2.1"), Second, Null("10.0.1.1"), Second, Sent(1, Stop, 1), Sent(1, "pim-join", 1),
        Null("10.0.2.1"), Second, Sent(1, Stop, 2), Sent(1, "pim-prune", 0),
    ]);

    [Fact]
    public void A_reset_makes_the_RP_forget_a_source_until_its_next_Register() => TestLab.Passes(Network("sm", "static-rp 10.0.1.1"),
    [
        .. Hellos, Join, Second, Mark, Null("10.0.1.1"), Second, Sent(1, "pim-join", 1),
        $"run: {{ device: R, command: reset multicast routing-table {Remote} }}", Second, Sent(1, "pim-prune", 1),
        Null("10.0.1.1"), Second, Sent(1, "pim-join", 2),
    ]);

    [Fact]
    public void A_Register_for_a_source_specific_group_is_stopped() => TestLab.Passes(Network("sm", "static-rp 10.0.1.1"),
    [
        .. Hellos, $"join: {{ host: A, group: 232.1.1.1, sources: [{Remote}] }}", Second, Mark,
        Null("10.0.1.1", "232.1.1.1"), Second, Sent(1, Stop, 1),
    ]);

    /// <summary>With a suppression time of 60 s the probe comes after 25 to 85 s, and data again 5 s later.</summary>
    [Theory]
    [InlineData(Local)]
    [InlineData("0.0.0.0")]
    public void The_DR_stops_for_its_source_or_for_all_and_resumes_if_its_probe_is_not_answered(string source) =>
        TestLab.Passes(Network("sm", "static-rp 10.0.1.2"),
        [
            .. Hellos, Send, Second,
            From("Up", up => new RegisterStop(ChannelOf(source)).From(up, Address.Parse("10.0.1.1"))), Second,
            Mark, "wait: 23s", Sent(1, "pim-register", 0),
            "wire: { end: R:GE1/0/1, message: pim-register, min: 1, within: 62s }", "wait: 4s", Sent(1, "pim-register", 1),
            "wire: { end: R:GE1/0/1, message: pim-register, min: 10, within: 3s }",
        ]);

    [Theory]
    [InlineData("", 48, false)]
    [InlineData("dscp 10", 10, false)]
    [InlineData("register-whole-checksum", 48, true)]
    public void The_settings_shape_each_message(string setting, int dscp, bool isWhole)
    {
        using var folder = new TemporaryFolder();
        var network = Network("sm", "static-rp 10.0.1.2", setting);
        TestLab.Passes(network, [.. Hellos, Join, Send, Second], new(CaptureDirectory: folder.PathOf("lab")));
        using var file = File.OpenRead(Directory.GetFiles(folder.PathOf("lab"), "1-*.pcap", SearchOption.AllDirectories).Single());
        var sent = CaptureReader.Read(file).Select(frame => IpFrame.Parse(LinkLayer.Untagged(frame, [])).Value)
            .Where(each => each is { Protocol: IpProtocol.Pim } && each.Source == Address.Parse("10.0.1.1"))
            .ToLookup(each => PimMessage.Parse(each).Value.Type);

        Assert.Equal([PimType.Hello, PimType.Register, PimType.JoinPrune], sent.Select(each => each.Key).Order());
        Assert.All(sent.SelectMany(each => each), each => Assert.Equal(dscp, each.Dscp));
        Assert.All(sent[PimType.Register], each =>
        {
            Assert.Equal((isWhole, !isWhole), (each.HasRightChecksum, Checksum.Of(each.Payload.Span[..8]) == 0));
            Assert.Equal(63, each.Payload.Span[Register.HeaderLength + 8]);
        });
    }

    private static string Null(string to, string group = Group) =>
        From("Up", up => Register.Null(ChannelOf(Remote, group)).From(up, Address.Parse(to), checksumsWhole: false));
}
