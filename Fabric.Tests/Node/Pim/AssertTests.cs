using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Node.Labs;
using static Fabric.Tests.Node.Pim.Probed;

namespace Fabric.Tests.Node.Pim;

/// <summary>The transitions of RFC 7761, 4.6, and RFC 3973, 4.6.4, that take the link, the rules and the forwarder together.</summary>
public sealed class AssertTests
{
    private const string Rp = "static-rp 10.9.0.9", Mark = "mark:", Second = "wait: 1s";
    private const string Join = $"join: {{ host: A, group: {Group} }}", Send = $"send: {{ host: S, group: {Group} }}";
    private const string Flowing = $"flowing: {{ host: A, group: {Group}, within: 2s }}";
    private const string Silent = $"silent: {{ host: A, group: {Group}, within: 4s }}";

    [Theory]
    [InlineData("sm", Local)]
    [InlineData("sm", Remote)]
    [InlineData("dm", Local)]
    public void Data_on_an_outgoing_link_draws_an_Assert_at_most_every_three_seconds(string mode, string source)
    {
        var data = From("Down", _ => Data(source));
        TestLab.Passes(Network(mode, Rp),
        [
            .. Hellos, Join, Send, Flowing, Mark,
            data, Second, data, Second, Sent(2, "pim-assert", 1),
            "wait: 3s", Sent(2, "pim-assert", 1),
            data, Second, Sent(2, "pim-assert", 2), Sent(1, "pim-join", 0),
        ]);
    }

    [Fact]
    public void The_source_tree_answers_an_Assert_for_the_shared_tree_that_names_it_and_loses_nothing() => TestLab.Passes(Network("sm", Rp),
    [
        .. Hellos, Join, Send, Flowing, Mark,
        Best(ChannelOf(Local), isRpTree: true), "wait: 10s",
        Sent(2, "pim-assert", 1), $"intact: {{ host: A, group: {Group}, from: S }}",
    ]);

    [Fact]
    public void A_better_Assert_for_the_shared_tree_stops_every_source_for_three_minutes() => TestLab.Passes(Network("sm", Rp),
    [
        .. Hellos, Join, Send, Flowing, Mark,
        Best(ChannelOf("0.0.0.0"), isRpTree: true), Second, Sent(1, "pim-prune", 1),
        Mark, "wait: 178s", Sent(2, "data", 0), Second, Flowing,
    ]);

    [Theory]
    [InlineData(Local, false)]
    [InlineData("0.0.0.0", true)]
    public void A_loser_forgets_the_winner_when_its_members_leave(string source, bool isRpTree) => TestLab.Passes(Network("sm", Rp),
    [
        .. Hellos, Join, Send, Flowing,
        Best(ChannelOf(source), isRpTree), Silent,
        $"leave: {{ host: A, group: {Group} }}", "wait: 5s", Join, Flowing,
    ]);

    [Fact]
    public void A_dense_loser_prunes_the_winner_and_is_not_moved_by_a_Graft()
    {
        var (channel, own) = (ChannelOf(Local), Address.Parse("10.0.2.1"));
        var graft = From("Down", down => new Graft(own, [new(Prefix.Host(channel.Group), [new(channel.Source)], [])]).From(down, own));
        TestLab.Passes(Network("dm"),
        [
            .. Hellos, Join, Send, Flowing, Mark,
            Best(channel, isRpTree: false), Silent, Sent(2, "pim-prune", 1), Sent(2, "pim-assert", 0),
            Mark, graft, Second, Sent(2, "pim-assert", 1), Sent(2, "data", 0),
        ]);
    }

    /// <summary>Down has the higher address, and so wins a tie.</summary>
    private static string Best(Channel channel, bool isRpTree) => From("Down", new AssertMessage(channel, isRpTree, 0, 0).From);
}
