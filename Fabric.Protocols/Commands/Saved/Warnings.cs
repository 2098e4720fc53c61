using System.Text.RegularExpressions;

namespace Fabric.Protocols.Commands.Saved;

/// <summary>The skipped lines that are not multicast commands, and would still have changed what multicast does.</summary>
internal static class Warnings
{
    public const string Routes = "Without it the routes, and so the reverse paths, may differ.";

    private static readonly (Regex Line, string Warning)[] Known =
    [
        Of(@"(ospf|ospfv3|rip|ripng|isis)(\s+\d+)?(\s+(router-id|vpn-instance)\s+\S+)*$",
            "Fabric runs no IGP. RPF needs these routes from FRR or BIRD."),
        Of(@"(ip|ipv6)\s+(route-static|policy-based-route|local\s+policy-based-route)", Routes),
        Of(@"interface\s+(?!null|m-|mg|inloop|aux|register|cellular|range\s+name).*[0-9]",
            "Fabric has no such interface, so nothing is forwarded by it."),
        Of(@"ip\s+address|ipv6\s+address\s+(auto$|dhcp|\S+\s+(\d+\s+)?eui-64)",
            "The interface lacks this address, and multicast may need it."),
        Of(@"(ip\s+|ipv6\s+)?mtu\s", "The MTU is that of the port's device in Linux."),
        Of(@"multicast-suppression|storm-constrain\s+multicast", "Multicast is not limited in rate here."),
        Of(@"packet-filter\s(?!default)|qos\s+(apply\s+policy|vlan-policy|car|gts|lr)",
            "Traffic that this would drop or limit is forwarded."),
        Of(@"port-isolate\s+enable|private-vlan|isolate-user-vlan|port\s+(private-vlan|isolate-user-vlan)",
            "Multicast passes between ports that this would keep apart."),
        Of(@"stp\s+(global\s+)?enable|(rrpp|erps)\s+enable|smart-link\s+group|port\s+smart-link",
            "Fabric blocks no port, so a loop of links floods without end."),
        Of(@"link-aggregation\s+mode\s+dynamic", "Fabric has no LACP, so the other end must be a static aggregate."),
        Of(@"qinq\s+enable|vlan\s+mapping|(mac-vlan|mvrp|gvrp)\s+enable|port\s+hybrid\s+(protocol|ip-subnet)-vlan",
            "Frames may be put in other VLANs than this would choose."),
        Of(@"vrrp\s+(ipv6\s+)?vrid\s+\d+\s+virtual-ip", "Fabric has no VRRP, so a neighbor's route to this address finds no router."),
    ];

    public static string? For(string line) => Known.FirstOrDefault(known => known.Line.IsMatch(line)).Warning;

    private static (Regex, string) Of(string start, string warning) => (new($"^({start})", RegexOptions.IgnoreCase), warning);
}
