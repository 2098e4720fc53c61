using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Domains;

public sealed class SeparationTests
{
    /// <summary>Two VPNs with the same addresses and groups send, join and leave at random, in modes that the seed picks.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void No_packet_reaches_another_VPN_and_the_core_holds_nothing_of_a_customer(int seed)
    {
        var random = new Random(seed);
        var net = new Provider((Mode)(seed % 4), (Mode)random.Next(4), Vpns: 2) { PoolLength = random.Next(2) == 0 ? 32 : 28 };
        var hosts = (from vpn in net.Names from site in Provider.Sites select $"{vpn}{site}").ToList();
        HashSet<(string Host, int Group)> joined = [];
        List<string> steps = [.. net.Converge(), "mark: {}"];

        // Group 3 is sent in the first VPN alone, so that the other's cables must never carry it.
        (string Host, int Group)[] streams = [("a1", 1), ("b1", 1), ("a3", 2), ("b2", 2), ("a2", 3)];
        for (var turn = 0; turn < 30; turn++)
        {
            var (host, number) = (hosts[random.Next(hosts.Count)], random.Next(1, 4));
            if (turn < streams.Length) steps.Add(net.Step("send", streams[turn].Host, streams[turn].Group, "rate: 5"));
            steps.Add(joined.Remove((host, number)) ? net.Step("leave", host, number)
                : joined.Add((host, number)) ? net.Join(host, number, Provider.Sites) : "");
            if (turn == 15) steps.Add("kill: { device: R, card: active-mpu }");
            steps.Add($"wait: {random.Next(100, 8000)}ms");
        }

        foreach (var (source, number) in streams)
        {
            steps.AddRange(
                from host in hosts
                where host != source
                select host[0] != source[0] ? net.Step("silent", host, number, $"from: {source}, for: 1s, within: 1s")
                    : joined.Contains((host, number)) ? net.Step("flowing", host, number, $"from: {source}")
                    : "wait: 1ms");
        }

        steps.AddRange(Provider.Sites.Select(site =>
            $"wire: {{ end: CEb{site}:GE1/0/1, direction: in, message: data, group: {net.Group(3)}, max: 0 }}"));
        steps.AddRange(Provider.Sites.Select(site => $"wire: {{ end: P:GE1/0/{site}, direction: in, message: data, max: 0 }}"));
        var customers = $"[\"...{net.Group(1)[..^1]}...\", \"...(10....\", \"10....\"]";
        steps.AddRange(((string[])["pim routing-table", "multicast forwarding-table", "ip routing-table", "pim neighbor"])
            .Select(table => $"display: {{ device: P, command: display {table}, lacks: {customers} }}"));
        TestLab.Passes(net.Network, [.. steps], new(seed));
    }
}
