using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Domains;

public sealed class ModePairTests
{
    /// <summary>All sixteen pairs in IPv4, and each mode of either side once in IPv6.</summary>
    public static TheoryData<Mode, Mode, int> Pairs
    {
        get
        {
            var pairs = new TheoryData<Mode, Mode, int>();
            foreach (var core in Enum.GetValues<Mode>())
            {
                foreach (var customer in Enum.GetValues<Mode>()) pairs.Add(core, customer, 4);
                pairs.Add(core, (Mode)(((int)core + 1) % 4), 6);
            }

            return pairs;
        }
    }

    /// <summary>A bidirectional customer has no (S,G), and so stays on the default MDT.</summary>
    [Theory]
    [MemberData(nameof(Pairs))]
    public void A_stream_crosses_whole_moves_to_a_data_MDT_that_only_receivers_join_and_comes_back(Mode core, Mode customer, int version)
    {
        var net = new Provider(core, customer, version == 4 ? Family.IPv4 : Family.IPv6);
        var onDefault = $"wire: {{ end: P:GE1/0/2, message: gre, group: {net.DefaultGroup("a")}, ";
        string[] moved = customer is Mode.Bidir ? [onDefault + "min: 90 }"] :
        [
            onDefault + "max: 20 }",
            $"wire: {{ end: P:GE1/0/2, message: gre, group: {net.Pool("a")}, min: 90 }}",
            "wire: { end: P:GE1/0/3, message: gre, max: 20 }",
        ];
        TestLab.Passes(net.Network,
        [
            .. net.Converge(),
            net.Join("a2", 1, 1),
            "wait: 5s",
            net.Step("send", "a1", 1),
            net.Step("flowing", "a2", 1, "within: 2500ms"),
            "mark: {}",
            "wait: 30s",
            net.Step("intact", "a2", 1, "from: a1"),
            "mark: {}",
            "wait: 10s",
            .. moved,
            net.Join("a3", 1, 1),
            net.Step("flowing", "a3", 1, "within: 5s"),
            "wait: 4m",
            net.Step("intact", "a2", 1, "from: a1"),
            "mark: {}",
            $$"""configure: { device: R, lines: "multicast-domain vpn a\naddress-family ipv{{version}}\nundo data-group" }""",
            "wait: 10s",
            onDefault + "min: 90 }",
            "wait: 30s",
            net.Step("intact", "a2", 1, "from: a1"),
            net.Step("intact", "a3", 1, "from: a1"),
            net.Step("leave", "a2", 1),
            net.Step("leave", "a3", 1),
            "wait: 20s",
            "mark: {}",
            "wait: 10s",
            customer is Mode.Bidir ? net.Step("silent", "a3", 1) : "wire: { end: R:GE1/0/1, message: gre, max: 20 }",
        ], new(Seed: 1 + (int)core * 4 + (int)customer));
    }
}
