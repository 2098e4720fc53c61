using Fabric.Tests.Node.Domains;

namespace Fabric.Tests.Node.Faults;

/// <summary>A network around the redundant router R, which has line cards 1 and 2, and what happens in it while R's cards fail.</summary>
/// <param name="Name">For a failure's message.</param>
/// <param name="Network">The lab, without steps.</param>
/// <param name="Setup">Steps that bring it to rest, with streams flowing.</param>
/// <param name="Changes">Steps that run among the faults.</param>
/// <param name="Steady">The streams that no change touches, as the fields of an <c>intact</c> step.</param>
/// <param name="Displays">What is compared at the end.</param>
internal sealed record Scenario(string Name, string Network, string[] Setup, string[] Changes, string[] Steady, string[] Displays)
{
    private const string Slowly = "rate: 0.5";

    public static IReadOnlyList<Scenario> All { get; } =
    [
        .. from mode in Enum.GetValues<Mode>()
           from family in Families.Both
           from scenario in (Scenario[])
           [
               Campus(mode, family, isNonStop: true),
               Campus(mode, family, isNonStop: false),
               Domain(new((Mode)(((int)mode + family.Pick(1, 2)) % 4), mode, family)),
           ]
           select scenario,
    ];

    /// <summary>Whether R keeps every protocol's state through a switchover.</summary>
    public bool IsNonStop { get; init; } = true;

    /// <summary>Whether the steady streams rest on BGP or MSDP, whose connections end with the line card that holds them.</summary>
    public bool RestsOnSessions { get; init; }

    /// <summary>
    /// Up, R and Down in a row. R has a routed LAN and a snooped VLAN across both cards, and is the BSR and the RP.
    /// In sparse mode over IPv4, Up is another domain, whose routes and sources come by BGP and MSDP.
    /// </summary>
    private static Scenario Campus(Mode mode, Family family, bool isNonStop)
    {
        var (ip, v6, igmp) = (family.Pick("ip", "ipv6"), family.Pick("", "ipv6 "), family.Pick("igmp", "mld"));
        var (version, mask, pim) = (family.Pick(3, 2), family.Pick(24, 64), $"{v6}pim {(mode is Mode.Dense ? "dm" : "sm")}");
        var (isApart, hasRp) = (mode is Mode.Sparse && family is Family.IPv4, mode is Mode.Sparse or Mode.Bidir);
        var view = $"#\n{v6}pim\n{(mode is Mode.Bidir ? " bidir-pim enable\n" : "")}";
        var nonStop = isNonStop ? $"{igmp} non-stop-routing\n{v6}pim non-stop-routing\nmsdp non-stop-routing\n" : "";
        var up = Routed("g1/0/1", 1, 1) + Routed("g1/0/2", 2, 2) + view
            + (isApart ? $" static-rp {At(2, 2)}\n#\n{Peering(2, 2, 1, 1)}" : "");
        var r = $"{nonStop}{igmp}-snooping\n#\n"
            + $"vlan 20\n port g1/0/3 g2/0/3\n {igmp}-snooping enable\n {igmp}-snooping version {version}\n#\n"
            + Routed("g1/0/1", 2, 1) + (isApart ? " pim bsr-boundary\n" : "") + Routed("g2/0/1", 3, 1) + Lan("g2/0/2", 4)
            + Lan("Vlan-interface20", 5) + $"interface LoopBack0\n {ip} address {At(9, 1)} {family.AddressBits}\n {pim}\n" + view
            + (hasRp ? $" c-bsr {At(9, 1)}\n c-rp {At(9, 1)}{(mode is Mode.Bidir ? " bidir" : "")}\n" : "")
            + (isApart ? $"#\n{Peering(1, 1, 2, 2)}" : "");
        var down = Routed("g1/0/1", 3, 2) + Lan("g1/0/2", 6) + view + (isApart ? $"#\nip route-static 0.0.0.0 0 {At(3, 1)}\n" : "");
        (string Name, int Link, int Number)[] hosts = [("S", 1, 9), ("Near", 4, 9), ("V1", 5, 8), ("V2", 5, 9), ("Far", 6, 9)];
        var network = $"""
            devices:
            {Device("Up", "single", up)}
            {Device("R", "redundant", r)}
            {Device("Down", "single", down)}
            hosts:
            {string.Join('\n', hosts.Select(host => $"  {host.Name}: {{ address: \"{At(host.Link, host.Number)}/{mask}\" }}"))}
            links: [[S, Up:GE1/0/1], [Up:GE1/0/2, R:GE1/0/1], [R:GE2/0/1, Down:GE1/0/1], [Down:GE1/0/2, Far],
              [R:GE2/0/2, Near], [R:GE1/0/3, V1], [R:GE2/0/3, V2]]
            igp: [{"{"} members: [{(isApart ? "" : "Up, ")}R, Down] {"}"}]
            """;
        string[] viewers = ["Near", "V1", "Far"];
        return new(
            $"campus, {mode}, {family}{(isNonStop ? ", NSR" : "")}",
            network,
            [
                hasRp ? "wait: 90s" : "wait: 10s",
                .. viewers.SelectMany(host => (string[])[Join(host, 1), Join(host, 2)]),
                Step("send", "S", 1, $"count: 3, {Slowly}"),
                "wait: 20s",
            ],
            [
                Join("Near", 3), Join("V2", 3), Join("Far", 3), Join("V2", 2), Join("V1", 4), Join("Far", 4),
                Step("leave", "Near", 2), Step("leave", "V1", 2), Step("leave", "Far", 2), Step("send", "S", 4, Slowly),
                $"configure: {{ device: R, lines: [interface g2/0/2, \"{igmp} static-group {Group(4)} source {At(1, 9)}\"] }}",
            ],
            [.. viewers.Select(host => $"host: {host}, group: \"{Group(1)}\", from: S")],
            [
                $"display {igmp} group", $"display {igmp}-snooping group", $"display {v6}pim neighbor", $"display {v6}pim rp-info",
                $"display {v6}pim routing-table", $"display {v6}multicast routing-table", $"display {ip} routing-table",
                .. isApart ? ["display msdp sa-cache", "display bgp routing-table ipv4"] : Array.Empty<string>(),
            ])
        {
            IsNonStop = isNonStop,
            RestsOnSessions = isApart,
        };

        string At(int link, int host) => family.Pick($"10.0.{link}.{host}", $"2001:db8:{link}::{host}");
        string Group(int number) => new Provider(mode, mode, family).Group(number);
        string Routed(string name, int link, int host) => $"interface {name}\n {ip} address {At(link, host)} {mask}\n {pim}\n";
        string Lan(string name, int link) => $"{Routed(name, link, 1)} {igmp} enable\n {igmp} version {version}\n";
        string Step(string verb, string host, int group, string more = "") =>
            new Provider(mode, mode, family).Step(verb, host, group, more);
        string Join(string host, int group) => Step("join", host, group, mode is Mode.SourceSpecific ? $"sources: [\"{At(1, 9)}\"]" : "");

        string Device(string name, string chassis, string config) =>
            $"  {name}:\n    chassis: {chassis}\n    config: |\n      {v6}multicast routing\n      {config.ReplaceLineEndings("\n      ")}";

        string Peering(int system, int own, int otherSystem, int other) =>
            $"msdp\n peer {At(2, other)} connect-interface g1/0/{own}\n originating-rp g1/0/{own}\n#\nbgp {system}\n"
            + $" peer {At(2, other)} as-number {otherSystem}\n address-family ipv4 unicast\n  import-route direct\n"
            + $"  peer {At(2, other)} enable\n";
    }

    private static Scenario Domain(Provider provider)
    {
        var v6 = provider.Family.Pick("", "ipv6 ");
        return new(
            $"domain, {provider.Customer} in {provider.Core}, {provider.Family}",
            provider.Network,
            [
                .. provider.Converge(),
                provider.Join("a1", 1, 3), provider.Join("a1", 2, 3), provider.Join("a2", 4, 1), provider.Join("a3", 5, 1),
                provider.Step("send", "a3", 1, $"count: 3, {Slowly}"), provider.Step("send", "a1", 4, $"count: 2, {Slowly}"),
                "wait: 30s",
            ],
            [
                provider.Join("a1", 3, 3), provider.Step("leave", "a1", 2), provider.Join("a2", 5, 1), provider.Step("leave", "a3", 5),
                provider.Join("a3", 6, 1), provider.Step("send", "a1", 6, Slowly),
                "configure: { device: R, lines: [ip vpn-instance b, route-distinguisher 1:1] }",
            ],
            [$"host: a1, group: \"{provider.Group(1)}\", from: a3", $"host: a2, group: \"{provider.Group(4)}\", from: a1"],
            [
                "display ip vpn-instance", "display pim neighbor", $"display {v6}pim vpn-instance a neighbor",
                $"display {v6}pim vpn-instance a routing-table",
                $"display {provider.Family.Pick("ip", "ipv6")} routing-table vpn-instance a",
                "display bgp routing-table ipv4 mdt", "display multicast-domain default-group remote",
            ])
        {
            RestsOnSessions = true,
        };
    }
}
