using System.Text.RegularExpressions;

namespace Fabric.Protocols.Commands.Saved;

/// <summary>
/// What is known of the lines that Fabric has no command for. The grammar is always tried first,
/// so nothing here needs to change when one of them becomes a command.
/// </summary>
internal static partial class ForeignLines
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture;
    private const int MaxShown = 200;

    /// <summary>Whether skipping the line could change how multicast behaves.</summary>
    public static bool IsMulticast(string line) => Multicast.IsMatch(line);

    /// <summary>Whether it puts an interface in a VPN, so that without it the interface would be misread as a public one.</summary>
    public static bool BindsToVpn(string line) => VpnBinding.IsMatch(line);

    /// <summary>Whether the lines after it are in a view of its own, and no longer in the one before.</summary>
    public static bool OpensView(string line) => ViewOpener.IsMatch(line);

    /// <summary>Whether it opens an address family, whose lines must not be taken for those of the family before it.</summary>
    public static bool OpensFamily(string line) => FamilyOpener.IsMatch(line);

    /// <summary>Whether it just looks like a slip: a peer by link-local address, a warning level, a relative MED.</summary>
    public static bool IsLackedOfBgp(string line) => LackedOfBgp.IsMatch(line);

    /// <summary>Whether a line of BGP bears on which routes there are, or on whether a session comes up.</summary>
    public static bool ChoosesRoutes(string line) => OfRoutes.IsMatch(line);

    /// <summary>Whether it is a line of system view, and so no mistake in a multicast view that was left without a <c>#</c>.</summary>
    public static bool IsGlobal(string line) => Global.IsMatch(line);

    public static bool MayHoldSecret(string line) => BeforeSecret.IsMatch(line);

    /// <summary>The line as a report may show it: cut where a password or key may begin, and at a length that a person reads.</summary>
    public static string WithoutSecrets(string line)
    {
        if (BeforeSecret.Match(line) is { Success: true } match) line = $"{line[..(match.Index + match.Length)]} ******";
        return line.Length > MaxShown ? $"{line[..MaxShown]}..." : line;
    }

    [GeneratedRegex("""
        ^(undo\s+)? ((ip|ipv6|port|mac-address)\s+)*
        ((igmp|mld|pim|msdp|mtrace|rpf-route)\S* | multicast(-vlan|-domain|-vpn)?) (\s|$)
        """, Options)]
    private static partial Regex Multicast { get; }

    [GeneratedRegex("""
        ^( (ospf|ospfv3|rip|ripng|isis|msdp|igmp|mld|(ipv6\s+)?(pim|multicast\s+routing)) (\s+\d+)? (\s+(router-id|vpn-instance)\s+\S+)* $
         | (vlan|bgp|irf-port|(ipv6\s+)?multicast-vlan) \s+\d
         | (igmp-snooping|mld-snooping|mpls\s+ldp|stp\s+region-configuration) $
         | ( int(e(r(f(a(ce?)?)?)?)?)? | acl(?!.*\s(in|out)bound$) | line | user-interface | local-user | user-group | user-profile
           | role | domain | vsi
           | route-policy | policy-based-route | ip\s+vpn-instance | multicast-domain | controller | keychain | security-zone | object-group
           | (radius|hwtacacs|ldap)\s+scheme | traffic\s+(classifier|behavior) | qos\s+policy | dhcp\s+server\s+ip-pool
           | scheduler\s+(job|schedule) | nqa\s+(entry|template) | pki\s+(domain|entity) | (smart|monitor)-link\s+group ) \s )
        """, Options)]
    private static partial Regex ViewOpener { get; }

    [GeneratedRegex("""
        ^(undo\s+)?
        ( ip | ipv6 | aaa | arp | bfd | clock | dhcp | dns | dot1x | ftp | info-center | irf | l2vpn | lacp | link-aggregation | lldp
        | loopback-detection | mac-address | mac-authentication | mpls | netconf | ntp-service | password-control | password-recovery
        | port-security | qos | router | scheduler | service-loopback | sftp | snmp-agent | sntp | ssh | stp | super | system-working-mode
        | telnet | track ) (\s|$)
        """, Options)]
    private static partial Regex Global { get; }

    [GeneratedRegex(@"^(address|ipv4|ipv6|l2vpn)-family(\s|$)", Options)]
    private static partial Regex FamilyOpener { get; }

    [GeneratedRegex(@"^( peer\s+ (fe80: | \S+\s+([\d.]+\s+)?route-limit\s+\d+\s+\d{1,3}(\s|$)) | apply\s+cost\s+[-+] )", Options)]
    private static partial Regex LackedOfBgp { get; }

    [GeneratedRegex("""
        ^( peer\s+\S+\s+([\d.]+\s+)? (?!description|bfd|log-|keep-all|timer|advertise-(ext-)?community|route-update)\S
         | network | import-route | aggregate | summary | filter-policy | default[-\s] | balance | preference | bestroute | confederation
         | dampening | compare- )
        """, Options)]
    private static partial Regex OfRoutes { get; }

    [GeneratedRegex(@"^ip\s+binding\s+vpn", Options)]
    private static partial Regex VpnBinding { get; }

    [GeneratedRegex("""
        (^|[\s-]) (password|cipher|simple|plain|hash|key|key-string|secret|community|securityname|authentication-mode|md5) (?=\s+\S)
        | ^\s* (u\w*\s+)? p\w* \s+ \S+ \s+ (\d\S*\s+)? p\w* (?=\s+[sc]\w*\s+\S)   # a peer's password, however its keywords are cut short
        | ^\s* p\w* (?=\s+[sh]\w*\s+\S)   # and a user's
        | ^\s* (u\w*\s+)? sn\S* \s+ ta\S* \s .*? \s p\w* \s+ [sc]\S* (?=\s+\S)     # the same for a trap's community
        """, Options)]
    private static partial Regex BeforeSecret { get; }
}
