namespace Fabric.Tests.Networks;

/// <summary>A host of a tree, and for each group that it has joined the senders that it wants.</summary>
internal sealed record TreeHost(int Number, int Switch, int Version)
{
    public string Name => $"H{Number}";

    public string Port => $"GE{1 + Number % 2}/0/{30 + Number}";

    public Dictionary<int, TreeHost[]> Wants { get; } = [];
}

/// <summary>
/// A random tree of snooping switches, with hosts of every version. Switch 0 is the querier, and each other one's parent has a lower
/// number. A link is a trunk, or an aggregate with a cable on each line card.
/// </summary>
internal sealed class SwitchTree
{
    private readonly bool[] proxies;

    public SwitchTree(Family family, Random random)
    {
        var switches = Enumerable.Range(0, random.Next(2, 7)).ToList();
        Family = family;
        Parents = [.. switches.Select(number => number == 0 ? -1 : random.Next(number))];
        (AreAggregated, AreRedundant, proxies) = (OneIn(3), OneIn(3), OneIn(4));
        var oldest = family.Pick(1, 2);
        Hosts = [.. Enumerable.Range(0, random.Next(5, 11)).Select(number =>
            new TreeHost(number, random.Next(switches.Count), random.Next(2) == 0 ? 3 : random.Next(oldest, 4)))];

        bool[] OneIn(int odds) => [.. switches.Select(_ => random.Next(odds) == 0)];
    }

    public Family Family { get; }

    public int[] Parents { get; }

    /// <summary>Of each switch's link to its parent.</summary>
    public bool[] AreAggregated { get; }

    public bool[] AreRedundant { get; }

    public TreeHost[] Hosts { get; }

    public IEnumerable<int> Children => Enumerable.Range(1, Parents.Length - 1);

    /// <summary>The ports of a switch's link to its parent, which have the same names at both ends.</summary>
    public string[] PortsAbove(int child) => AreAggregated[child] ? [$"GE1/0/{child}", $"GE2/0/{child}"] : [$"GE1/0/{child}"];

    public bool IsUnder(TreeHost host, int top)
    {
        var at = host.Switch;
        while (at > top) at = Parents[at];
        return at == top;
    }

    public Address AddressOf(TreeHost host) => Address.Parse(Family.Pick("192.0.2.100", "2001:db8::100")).Plus((uint)host.Number);

    public Address Group(int number) => Address.Parse(Family.Pick("239.7.0.1", "ff1e::1")).Plus((uint)number);

    public string Write() => string.Join('\n',
    [
        "devices:",
        .. Enumerable.Range(0, Parents.Length).Select(number =>
            $"  S{number}:\n    chassis: {(AreRedundant[number] ? "redundant" : "single")}\n    config: |"
            + string.Concat(Configuration(number).Select(line => $"\n      {line}"))),
        "hosts:",
        .. Hosts.Select(host => $"  {host.Name}: {{ address: \"{AddressOf(host)}/{Family.Pick(24, 64)}\", "
            + $"{Family.Pick("igmp", "mld")}-version: {host.Version - Family.Pick(0, 1)} }}"),
        "links:",
        .. Hosts.Select(host => $"  - [S{host.Switch}:{host.Port}, {host.Name}]"),
        .. Children.SelectMany(child => PortsAbove(child).Select(port => $"  - [S{Parents[child]}:{port}, S{child}:{port}]")),
    ]);

    private IEnumerable<string> Configuration(int number)
    {
        var (name, source) = Family.Pick(("igmp-snooping", "192.0.2.1"), ("mld-snooping", "fe80::1"));
        string[] querier = ["querier", "query-interval 20", "max-response-time 2", $"general-query source-ip {source}"];
        string[] own = [$"version {Family.Pick(3, 2)}", .. number == 0 ? querier : proxies[number] ? ["proxy enable"] : []];
        return
        [
            name, "global-enable", "drop-unknown", "host-aging-time 50", "vlan 10", .. own.Select(line => $"{name} {line}"),
            .. Hosts.Where(host => host.Switch == number).Select(host => $"port {host.Port}"),
            .. Children.Where(child => child == number || Parents[child] == number).SelectMany(Trunk),
        ];
    }

    private IEnumerable<string> Trunk(int child) =>
    [
        $"interface {(AreAggregated[child] ? $"Bridge-Aggregation{child}" : PortsAbove(child)[0])}",
        "port link-type trunk",
        "port trunk permit vlan 10",
        .. PortsAbove(child).Where(_ => AreAggregated[child])
            .SelectMany(port => new[] { $"interface {port}", $"port link-aggregation group {child}" }),
    ];
}
