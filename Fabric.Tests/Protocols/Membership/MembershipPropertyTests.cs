namespace Fabric.Tests.Protocols.Membership;

public sealed class MembershipPropertyTests
{
    private static readonly int[] AllSources = [1, 2, 3, 4, 5];

    [Theory]
    [InlineData(4)]
    [InlineData(6)]
    public void Any_history_of_reports_leaves_the_state_that_the_RFCs_tables_give(int ip) => Assert.All(Enumerable.Range(0, 40), seed =>
    {
        var (random, link, model) = (new Random(seed), new HostLink(ip), new ReferenceGroup());
        for (var step = 0; step < 200; step++)
        {
            var (type, sources) = AnyReport(random, ip);
            link.Hear(Text(type, sources));
            model.Hear(type, sources);
            Assert.Equal(model.State, link.State);

            link.RunTo(link.Now + random.GetItems<double>([0, 0, 0.5, 1, 1.5, 2, 30, 130, 258, 260], 1)[0]);
            model.RunTo(link.Now);
            Assert.Equal(model.State, link.State);
        }
    });

    /// <summary>The first part ends before any timer is near its end, which restoring would put off.</summary>
    [Theory]
    [InlineData(4)]
    [InlineData(6)]
    public void A_router_restored_from_its_facts_goes_on_as_one_that_never_stopped(int ip) => Assert.All(Enumerable.Range(0, 30), seed =>
    {
        var (random, steady, restored) = (new Random(seed), new HostLink(ip), new HostLink(ip));
        for (var step = 0; step < 60; step++)
        {
            if (step == 20) restored.Restore();
            var (type, sources) = AnyReport(random, ip);
            var next = steady.Now + (step < 20 ? 3 : random.GetItems<double>([0.5, 3, 100], 1)[0]);
            foreach (var link in new[] { steady, restored })
            {
                link.Hear(Text(type, sources));
                link.RunTo(next);
            }

            Assert.Equal(steady.Facts.OfType<TreeFact>().ToHashSet(), restored.Facts.OfType<TreeFact>().ToHashSet());
            Assert.Equal(steady.TakeSpecific(), restored.TakeSpecific());
        }
    });

    [Fact]
    public void In_any_order_of_answers_wanted_sources_always_flow_and_the_others_end() => Assert.All(Enumerable.Range(0, 60), seed =>
    {
        var (random, link) = (new Random(seed), new HostLink(4));
        var hosts = Enumerable.Range(0, 3).Select(_ => (Excludes: random.Next(2) == 0, Sources: SomeSources(random))).ToArray();
        var wanted = AllSources.Where(source => hosts.Any(host => host.Sources.Contains(source) != host.Excludes)).ToHashSet();
        for (var round = 0; round < 5; round++)
        {
            random.Shuffle(hosts);
            foreach (var (excludes, sources) in hosts) link.Hear(Text(excludes ? "IsExclude" : "IsInclude", sources));
            Assert.Superset(wanted, AllSources.Where(link.Forwards).ToHashSet());
            link.RunTo(link.Now + 125);
            Assert.Superset(wanted, AllSources.Where(link.Forwards).ToHashSet());
        }

        Assert.Equal(wanted, AllSources.Where(link.Forwards).ToHashSet());
    });

    private static (string Type, int[] Sources) AnyReport(Random random, int ip) => random.Next(12) == 0
        ? (random.GetItems<string>([ip == 4 ? "V1" : "V2", "V2", "Leave"], 1)[0], [])
        : (random.GetItems<string>(["IsInclude", "IsExclude", "ToInclude", "ToExclude", "Allow", "Block"], 1)[0], SomeSources(random));

    private static int[] SomeSources(Random random) => [.. AllSources.Where(_ => random.Next(5) < 2)];

    private static string Text(string type, int[] sources) => type + string.Concat(sources.Select(source => $" {source}"));
}
