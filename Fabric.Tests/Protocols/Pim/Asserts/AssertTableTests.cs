using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Protocols.Links;
using static Fabric.Tests.Protocols.Pim.Script;

namespace Fabric.Tests.Protocols.Pim.Asserts;

/// <summary>RFC 7761, 4.6.1 and 4.6.2. This router is 10 and claims with metric 20. Its neighbors are 1 and 30.</summary>
public sealed class AssertTableTests
{
    [Theory]
    [InlineData("10 data", 400, "Assert(S) 20@10, Assert(S) 20@187, Assert(S) 20@364", "won")]
    [InlineData("10 data, 20 hear 1 21", 190, "Assert(S) 20@10, Assert(S) 20@20", "won")]
    [InlineData("10 data, 20 hear 1 20", 30, "Assert(S) 20@10, Assert(S) 20@20", "won")]
    [InlineData("10 data, 20 hear 30 20", 30, "Assert(S) 20@10", "lost to 30")]
    [InlineData("10 data, 20 hear 1 19, 20 yield", 199, "Assert(S) 20@10", "lost to 1")]
    [InlineData("10 data, 20 hear 1 19, 20 yield", 200, "Assert(S) 20@10", "none")]
    [InlineData("10 data, 20 rpt 1 0", 30, "Assert(S) 20@10, Assert(S) 20@20", "won")]
    [InlineData("10 data, 20 yield", 400, "Assert(S) 20@10, Cancel@20", "none")]
    [InlineData("10 data, 20 data, 30 claim", 40, "Assert(S) 20@10, Assert(S) 20@20", "won")]
    [InlineData("10 data, 20 restore", 190, "Assert(S) 20@10, Assert(S) 20@187", "won")]
    [InlineData("10 claim", 400, "", "none")]
    [InlineData("10 data, 20 yield, 21 claim, 22 yield", 400, "Assert(S) 20@10, Cancel@20", "none")]
    [InlineData("10 hear 1 5, 20 claim", 30, "", "lost to 1")]
    [InlineData("10 hear 1 25, 20 claim", 30, "Assert(S) 20@20", "won")]
    [InlineData("10 hear 1 5, 20 hear 30 4", 30, "", "lost to 30")]
    [InlineData("10 hear 1 5, 20 hear 30 6", 190, "", "none")]
    [InlineData("10 hear 1 5, 20 hear 1 6", 190, "", "lost to 1")]
    [InlineData("10 hear 1 5, 20 cancel 1", 20, "", "none")]
    [InlineData("10 hear 1 5, 20 cancel 30", 20, "", "lost to 1")]
    [InlineData("10 hear 1 5, 20 rpt 1 5", 20, "", "none")]
    [InlineData("10 hear 1 5, 20 join", 20, "", "none")]
    [InlineData("10 hear 1 5, 20 restart 1", 20, "", "none")]
    [InlineData("10 hear 1 5, 20 restart 30", 20, "", "lost to 1")]
    [InlineData("10 hear 1 5, 20 goodbye 1", 20, "", "none")]
    [InlineData("10 hear 1 5, 20 forget", 20, "", "none")]
    [InlineData("10 hear 1 5, 20 forget, 21 yield, 22 hear 1 5", 22, "", "lost to 1")]
    [InlineData("10 hear 7 5", 10, "", "none")]
    public void The_source_tree_follows_its_table(string events, int end, string sent, string state) =>
        Assert.All([4, 6], ip => Assert.Equal((sent, state), Run(ip, isShared: false, events, end)));

    [Theory]
    [InlineData("10 data, 10 claim", 200, "Assert(*) 20@10, Assert(*) 20@187", "won")]
    [InlineData("10 data, 10 claim, 20 rpt 1 21", 30, "Assert(*) 20@10, Assert(*) 20@20", "won")]
    [InlineData("10 data, 10 claim, 20 rpt 1 19, 20 yield", 199, "Assert(*) 20@10", "lost to 1")]
    [InlineData("10 data, 10 claim, 20 rpt 1 19, 20 yield", 200, "Assert(*) 20@10", "none")]
    [InlineData("10 data, 10 claim, 20 hear 1 0", 30, "Assert(*) 20@10", "won")]
    [InlineData("10 data, 10 claim, 20 yield", 30, "Assert(*) 20@10, Cancel@20", "none")]
    [InlineData("10 data, 10 claim, 20 yield, 21 claim", 400, "Assert(*) 20@10, Cancel@20", "none")]
    [InlineData("10 rpt 1 5, 20 data", 30, "", "lost to 1")]
    [InlineData("10 rpt 1 5, 20 cancel 1", 20, "", "none")]
    [InlineData("10 rpt 1 5, 20 join", 20, "", "none")]
    [InlineData("10 hear 30 5, 20 rpt 1 5", 20, "", "none")]
    public void The_shared_tree_follows_its_table(string events, int end, string sent, string state) =>
        Assert.All([4, 6], ip => Assert.Equal((sent, state), Run(ip, isShared: true, events, end)));

    /// <summary>What is heard always names the source, and so does data.</summary>
    private static (string Sent, string State) Run(int ip, bool isShared, string events, int end)
    {
        var link = new RouterLink(ip);
        var source = new Channel(link.Source(1), link.Group());
        var tree = isShared ? Channel.Shared(source.Group) : source;
        var claim = new AssertOrder(TestLink.Name, tree, new(isShared, 10, 20, link.Host(TestLink.Own)));
        link.HearHello(1);
        link.HearHello(30);
        var sent = link.Play(events, end, Happen);
        var fact = link.Facts.OfType<AssertFact>().SingleOrDefault(each => each.Channel == tree);
        return (sent, fact is null ? "none" : fact.Rival is { } rival ? $"lost to {TestLink.NumberOf(rival.Address)}" : "won");

        void Happen(string[] words)
        {
            var from = link.Host(words.Length > 1 ? Number(words[1]) : 1);
            var joined = isShared ? new TreeSource(link.Source(9), Fabric.Protocols.Pim.JoinPrunePacker.SharedTree) : new(source.Source);
            Action act = words[0] switch
            {
                "claim" or "yield" => () => link.Obey([new(claim, Removed: words[0] is "yield")]),
                "data" => () => link.Obey([new(claim with { Channel = source, ProvokedAt = link.Moment })]),
                "forget" => () => link.Obey([new(claim with { Claim = AssertMetric.Infinite })]),
                "hear" or "rpt" => () => link.Receive(new AssertMessage(source, words[0] is "rpt", 10, (uint)Number(words[2])).From(from)),
                "cancel" => () => link.Receive(new AssertMessage(source, IsRpTree: true, int.MaxValue, uint.MaxValue).From(from)),
                "join" => () => link.Receive(
                    new JoinPrune(link.Host(TestLink.Own), TimeSpan.MaxValue, [new(Prefix.Host(source.Group), [joined], [])]).From(from)),
                "restart" => () => link.Receive((RouterLink.Lasting with { GenerationId = 2 }).From(from)),
                "goodbye" => () => link.Receive(new Hello(TimeSpan.Zero).From(from)),
                "restore" => link.Restore,
                _ => throw new ArgumentException(words[0]),
            };
            act();
            if (words[0] is "restore") link.Obey([new(claim)]);
        }
    }
}
