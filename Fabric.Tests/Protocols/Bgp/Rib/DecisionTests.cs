using System.Globalization;
using Fabric.Protocols.Bgp;
using Fabric.Protocols.Bgp.Rib;

namespace Fabric.Tests.Protocols.Bgp.Rib;

public sealed class DecisionTests
{
    /// <summary>RFC 4271, 9.1.2 and RFC 4456, 9. The first path wins at one step, and would lose at the next.</summary>
    [Theory]
    [InlineData("value=0", "value=9 unreachable")]
    [InlineData("value=1", "pref=200")]
    [InlineData("pref=101", "own")]
    [InlineData("path=1,2", "pref=99")]
    [InlineData("own path=1,2", "path=1")]
    [InlineData("path=1 origin=2", "path=1,2")]
    [InlineData("origin=0 med=9", "origin=1")]
    [InlineData("origin=1 med=9", "origin=2")]
    [InlineData("med=1", "med=2 external")]
    [InlineData("peer=9", "med=1")]
    [InlineData("path=1 med=9 external", "path=2 med=1")]
    [InlineData("external metric=9", "metric=1")]
    [InlineData("metric=1 id=9", "metric=2")]
    [InlineData("id=1 clusters=2", "id=2")]
    [InlineData("id=9 originator=1", "id=2")]
    [InlineData("clusters=1 peer=9", "clusters=2")]
    [InlineData("peer=1", "peer=2")]
    [InlineData("path=2 med=5 id=2", "path=1 med=9 id=1", "path=1 med=1 id=3")]
    public void The_first_path_wins_in_any_order(params string[] texts)
    {
        var paths = Array.ConvertAll(texts, PathOf);
        var (best, random) = (paths[0], new Random(1));
        for (var round = 0; round < 20; round++, random.Shuffle(paths)) Assert.Same(best, Decision.Best(paths, 100));
    }

    private static BgpPath PathOf(string text)
    {
        var words = text.Split(' ').Select(word => word.Split('=')).ToDictionary(word => word[0], word => word[^1]);
        var numbers = words.GetValueOrDefault("path", "1").Split(',').Select(Parse).ToArray();
        var attributes = new PathAttributes((PathOrigin)(Find("origin") ?? 0), AsPath.Of(numbers), Router(1))
        {
            Med = Find("med"),
            LocalPreference = Find("pref"),
            Originator = Find("originator") is { } originator ? Router(originator) : null,
            Clusters = [.. Enumerable.Repeat(Router(7), (int)(Find("clusters") ?? 0))],
        };
        var from = new Advertiser(Router(Find("peer") ?? 5), Router(Find("id") ?? 5), words.ContainsKey("external"));
        return new(words.ContainsKey("own") ? null : from, attributes)
        {
            PreferredValue = (int)(Find("value") ?? 0),
            Via = words.ContainsKey("unreachable") ? null : new([], Find("metric") ?? 0),
        };

        uint? Find(string name) => words.TryGetValue(name, out var value) ? Parse(value) : null;
    }

    private static uint Parse(string number) => uint.Parse(number, CultureInfo.InvariantCulture);

    private static Address Router(uint number) => Address.Parse("10.0.0.0").Plus(number);
}
