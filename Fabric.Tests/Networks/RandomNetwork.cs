using System.Text;

namespace Fabric.Tests.Networks;

public enum Mode
{
    SourceSpecific,
    Sparse,

    /// <summary>Sparse mode in which some routers stay on the shared tree.</summary>
    MixedTrees,
    Dense,
    Bidir,
}

/// <summary>Routers on random cables and LANs, with a host on some of those, written as the head of a lab file.</summary>
internal sealed class RandomNetwork
{
    private readonly Random random;
    private readonly bool isIPv6;

    public RandomNetwork(Mode mode, Random random)
    {
        (Mode, this.random, isIPv6, Routers) = (mode, random, random.Next(2) == 0, random.Next(3, 8));
        for (var router = 1; router < Routers; router++) Lay([random.Next(router), router], hosts: 0);
        for (var extra = random.Next(1, 4); extra > 0; extra--) Lay(Some(2), hosts: 0);
        for (var lans = random.Next(1, 3); lans > 0; lans--) Lay(Some(random.Next(2, 5)), hosts: random.Next(1, 3));
        while (Hosts.Count < 6) Lay(Some(1), hosts: 1);
        Redundant = [.. Enumerable.Range(0, Routers).Where(_ => random.Next(2) == 0)];
        (UsesBsr, Rp, Graph) = (HasRp && random.Next(2) == 0, random.Next(Routers), new(Routers, Segments));
    }

    public Mode Mode { get; }

    public int Routers { get; }

    public List<Segment> Segments { get; } = [];

    /// <summary>Each host's segment.</summary>
    public List<Segment> Hosts { get; } = [];

    public int[] Redundant { get; }

    public Graph Graph { get; }

    public bool HasRp => Mode is Mode.Sparse or Mode.MixedTrees or Mode.Bidir;

    public bool UsesBsr { get; }

    public int Rp { get; set; }

    /// <summary>What goes before a command's first word.</summary>
    public string V => isIPv6 ? "ipv6 " : "";

    public static string End(int router, Segment segment) => $"R{router}:{PortOf(segment)}";

    public string Group(int number) =>
        (isIPv6, Mode is Mode.SourceSpecific) switch
        {
            (true, true) => $"ff3e::{number}",
            (true, false) => $"ff1e::{number}",
            (false, true) => $"232.1.1.{number}",
            (false, false) => $"225.1.1.{number}",
        };

    public string HostAddress(int host) => AddressOn(Hosts[host].Number, 100 + host);

    public string Loopback(int router) => AddressOn(255, router + 1);

    /// <summary>The line of the PIM view that makes this router the RP.</summary>
    public string RpLine(int router) => $"{(UsesBsr ? "c-rp" : "static-rp")} {Loopback(router)}{(Mode is Mode.Bidir ? " bidir" : "")}";

    public string Write()
    {
        var text = new StringBuilder("devices:\n");
        var bsr = random.Next(Routers);
        for (var router = 0; router < Routers; router++)
        {
            text.Append($"  R{router}:\n    chassis: {(Redundant.Contains(router) ? "redundant" : "single")}\n    config: |\n");
            foreach (var line in Configuration(router, isBsr: UsesBsr && router == bsr)) text.Append($"      {line}\n");
        }

        var hosts = Enumerable.Range(0, Hosts.Count).ToList();
        var costs = Segments.SelectMany(segment =>
            segment.Routers.Select(router => $"\"R{router}:{InterfaceOf(router, segment)}\": {segment.Cost}"));
        var links = Segments.Select(segment =>
            segment.Routers.Select(router => End(router, segment))
                .Concat(hosts.Where(host => Hosts[host] == segment).Select(host => $"H{host}")));
        return $$"""
            {{text}}hosts:
            {{string.Join('\n', hosts.Select(host => $"  H{host}: {{ address: \"{HostAddress(host)}/{(isIPv6 ? 64 : 24)}\" }}"))}}
            links:
            {{string.Join('\n', links.Select(ends => $"  - [{string.Join(", ", ends)}]"))}}
            igp:
              - members: [{{string.Join(", ", Enumerable.Range(0, Routers).Select(router => $"R{router}"))}}]
                cost: { {{string.Join(", ", costs)}} }
            """;
    }

    public static string PortOf(Segment segment) => $"GigabitEthernet{1 + segment.Number % 2}/0/{segment.Number}";

    /// <summary>Every third router routes between VLANs.</summary>
    private static string InterfaceOf(int router, Segment segment) =>
        router % 3 == 2 ? $"Vlan-interface{segment.Number + 1}" : PortOf(segment);

    private string AddressOn(int subnet, int host) => isIPv6 ? $"2001:db8:{subnet}::{host}" : $"10.0.{subnet}.{host}";

    private List<string> Configuration(int router, bool isBsr)
    {
        var (pim, members, ip) = ($" {V}pim {(Mode is Mode.Dense ? "dm" : "sm")}", isIPv6 ? "mld" : "igmp", isIPv6 ? "ipv6" : "ip");
        var loopback = $" {ip} address {Loopback(router)} {(isIPv6 ? 128 : 32)}";
        List<string> lines = [$"{V}multicast routing", "interface LoopBack0", loopback, pim];
        foreach (var segment in Segments.Where(each => each.Routers.Contains(router)))
        {
            var name = InterfaceOf(router, segment);
            if (name != PortOf(segment))
            {
                lines.AddRange($"vlan {segment.Number + 1}", $"interface {PortOf(segment)}", $" port access vlan {segment.Number + 1}");
            }

            lines.AddRange($"interface {name}", $" {ip} address {AddressOn(segment.Number, router + 1)} {(isIPv6 ? 64 : 24)}", pim);
            if (Hosts.Contains(segment)) lines.AddRange($" {members} enable", $" {members} version {(isIPv6 ? 2 : 3)}");
        }

        if (random.Next(3) > 0) lines.AddRange("#", $"{members} non-stop-routing", $"{V}pim non-stop-routing");
        lines.AddRange("#", $"{V}pim");
        if (Mode is Mode.Bidir) lines.Add(" bidir-pim enable");
        if (Mode is Mode.MixedTrees && random.Next(2) == 0) lines.Add(" spt-switch-threshold infinity");
        if (isBsr) lines.Add($" c-bsr {Loopback(router)}");
        if (HasRp && (!UsesBsr || router == Rp)) lines.Add($" {RpLine(Rp)}");
        return lines;
    }

    private int[] Some(int count)
    {
        var all = Enumerable.Range(0, Routers).ToArray();
        random.Shuffle(all);
        return [.. all.Take(count)];
    }

    /// <summary>Small costs make ties.</summary>
    private void Lay(int[] routers, int hosts)
    {
        Segments.Add(new(Segments.Count + 1, routers, random.Next(1, 6), IsShared: routers.Length + hosts > 2));
        Hosts.AddRange(Enumerable.Repeat(Segments[^1], hosts));
    }
}
