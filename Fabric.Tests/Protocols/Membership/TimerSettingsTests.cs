using Fabric.Tests.Protocols.Links;

namespace Fabric.Tests.Protocols.Membership;

/// <summary>Each variable of RFC 9776, section 8, by what the link then does: in both families, and from either view.</summary>
public class TimerSettingsTests
{
    /// <summary>
    /// The first four general queries; when a membership from second 0 ends; the queries after a leave at second 0;
    /// and when the router takes over from a querier that was heard at second 0.
    /// </summary>
    [Theory]
    [InlineData("", "0 31.25 156.25 281.25; EX@260; Q(G)@0 Q(G)@1; 255")]
    [InlineData("robust-count 3", "0 31.25 62.5 187.5; EX@385; Q(G)@0 Q(G)@1 Q(G)@2; 380")]
    [InlineData("query-interval 40", "0 10 50 90; EX@90; Q(G)@0 Q(G)@1; 85")]
    [InlineData("max-response-time 4", "0 31.25 156.25 281.25; EX@254; Q(G)@0 Q(G)@1; 252")]
    [InlineData("startup-query-interval 5", "0 5 130 255; EX@260; Q(G)@0 Q(G)@1; 255")]
    [InlineData("startup-query-count 4", "0 31.25 62.5 93.75; EX@260; Q(G)@0 Q(G)@1; 255")]
    [InlineData("last-member-query-interval 3", "0 31.25 156.25 281.25; EX@260; Q(G)@0 Q(G)@3; 255")]
    [InlineData("last-member-query-count 1", "0 31.25 156.25 281.25; EX@260; Q(G)@0; 255")]
    [InlineData("other-querier-present-interval 100", "0 31.25 156.25 281.25; EX@260; Q(G)@0 Q(G)@1; 100")]
    public void A_timer_takes_effect(string setting, string observed) => Assert.All([(4, false), (4, true), (6, false), (6, true)], each =>
    {
        var (ip, isGlobal) = each;
        var (querier, left, follower) = (Start(), Start(), Start());
        querier.Hear("V2");
        var membership = querier.State;
        left.Hear("V2, Leave");
        follower.HearQuery(1, follower.GeneralQuery(version: 2));
        foreach (var link in new[] { querier, left, follower }) link.RunTo(400);
        var queries = string.Join(' ', querier.TakeGeneralTimes().Take(4));
        Assert.Equal(observed, $"{queries}; {membership}; {left.TakeSpecific()}; {follower.TakeGeneralTimes().First(at => at > 0)}");

        // The protocol is enabled afresh once the setting is there, so that its first queries follow it too.
        HostLink Start()
        {
            var (link, name) = (new HostLink(ip, 2), ip == 4 ? "igmp" : "mld");
            var line = ip == 4 ? setting : setting.Replace("last-member", "last-listener").Replace("present-interval", "present-timeout");
            link.Type($"undo {name} enable");
            if (setting is not "") link.Type(isGlobal ? [name, line] : [$"{name} {line}"]);
            link.TakeSent();
            link.Type($"interface {TestLink.Name}", $"{name} enable");
            return link;
        }
    });
}
