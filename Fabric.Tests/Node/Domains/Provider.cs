namespace Fabric.Tests.Node.Domains;

public enum Mode
{
    Dense,
    Sparse,
    SourceSpecific,
    Bidir,
}

/// <summary>
/// Three PEs around the router P, where R is the first and is redundant. Each VPN has a site at every PE: a CE, and behind it a host
/// named for the VPN and the site, such as a1. All VPNs have the same addresses, and their RP is the CE of site 2.
/// </summary>
internal sealed record Provider(Mode Core, Mode Customer, Family Family = Family.IPv4, int Vpns = 1)
{
    public static int[] Sites => [1, 2, 3];

    /// <summary>The prefix of the data groups' mask. With 32, all of a PE's streams share one.</summary>
    public int PoolLength { get; init; } = 28;

    public IEnumerable<string> Names => Enumerable.Range(0, Vpns).Select(index => $"{(char)('a' + index)}");

    public string Network => $"""
        devices:
        {Device("P", P())}
        {string.Join('\n', Sites.Select(site => Device(Pe(site), PeAt(site), isRedundant: site == 1)))}
        {string.Join('\n', from vpn in Names from site in Sites select Device($"CE{vpn}{site}", Ce(site)))}
        hosts:
        {string.Join('\n', from vpn in Names from site in Sites select $"  {vpn}{site}: {{ address: \"{Host(site)}/{Mask}\" }}")}
        links:
        {string.Join('\n', Sites.Select(site => $"  - [P:GE1/0/{site}, {Pe(site)}:GE1/0/1]"))}
        {string.Join('\n', from vpn in Names from site in Sites select Cables(vpn, site))}
        igp:
          - members: [P, R, PE2, PE3]
        """;

    private string Ip => Family.Pick("ip", "ipv6");

    private string V6 => Family.Pick("", "ipv6 ");

    private int Mask => Family.Pick(24, 64);

    public static string Pe(int site) => site == 1 ? "R" : $"PE{site}";

    public string Group(int number) => Customer is Mode.SourceSpecific
        ? Family.Pick($"232.7.0.{number}", $"ff3e::7:{number}")
        : Family.Pick($"225.7.0.{number}", $"ff0e::7:{number}");

    public string DefaultGroup(string vpn) => $"{Range}.{(int)vpn[0]}.0.1";

    public string Pool(string vpn) => $"{Range}.{(int)vpn[0]}.1.0";

    public string Host(int site) => At(site, 2, 9);

    public string Join(string host, int group, params int[] from) => Customer is Mode.SourceSpecific
        ? $"join: {{ host: {host}, group: \"{Group(group)}\", sources: [{string.Join(", ", from.Select(site => $"\"{Host(site)}\""))}] }}"
        : Step("join", host, group);

    public string Step(string verb, string host, int group, string more = "") =>
        $"{verb}: {{ host: {host}, group: \"{Group(group)}\"{(more is "" ? "" : $", {more}")} }}";

    /// <summary>Waits until every PE of every VPN has heard the others, and has their routes.</summary>
    public IEnumerable<string> Converge() =>
    [
        .. from vpn in Names
           from site in Sites
           let others = Sites.Where(other => other != site).Select(other => $"\"{Family.Pick("", "::FFFF:")}1.1.1.{other} MTun...\"")
           select $"display: {{ device: {Pe(site)}, command: display {V6}pim vpn-instance {vpn} neighbor, within: 2m, "
               + $"shows: [{string.Join(", ", others)}] }}",
        "wait: 70s",
    ];

    private int Range => Core is Mode.SourceSpecific ? 232 : 239;

    private static string Device(string name, string config, bool isRedundant = false) =>
        $"  {name}:\n    chassis: {(isRedundant ? "redundant" : "single")}\n    config: |\n      {config.ReplaceLineEndings("\n      ")}";

    private static string Cables(string vpn, int site) =>
        $"  - [{Pe(site)}:{PortOf(vpn, site)}, CE{vpn}{site}:GE1/0/1]\n  - [CE{vpn}{site}:GE1/0/2, {vpn}{site}]";

    /// <summary>R's customers are on another line card than its uplink.</summary>
    private static string PortOf(string vpn, int site) => $"GE{(site == 1 ? 2 : 1)}/1/{vpn[0] - 'a' + 1}";

    private static string Pim(Mode mode) => mode is Mode.Dense ? "pim dm" : "pim sm";

    private static string Rp(Mode mode, string view, string address) => mode switch
    {
        Mode.Sparse => $"{view}\n static-rp {address}\n#",
        Mode.Bidir => $"{view}\n bidir-pim enable\n static-rp {address} bidir\n#",
        _ => "#",
    };

    private string At(int site, int link, int host) => Family.Pick($"10.{site}.{link}.{host}", $"2001:db8:{site}:{link}::{host}");

    private string P() => $"""
        multicast routing
        interface LoopBack0
         ip address 9.9.9.9 32
         {Pim(Core)}
        {string.Join('\n', Sites.Select(site => $"interface g1/0/{site}\n ip address 192.168.{site}.9 24\n {Pim(Core)}"))}
        #
        {Rp(Core, "pim", "9.9.9.9")}
        """;

    private string PeAt(int site)
    {
        var peers = Sites.Where(other => other != site).Select(other => $"1.1.1.{other}").ToList();
        string Each(string line) => string.Join('\n', peers.Select(peer => $"  peer {peer} {line}"));
        return $"""
            multicast routing
            pim non-stop-routing
            ipv6 pim non-stop-routing
            interface LoopBack0
             ip address 1.1.1.{site} 32
             {Pim(Core)}
            interface g1/0/1
             ip address 192.168.{site}.1 24
             {Pim(Core)}
            #
            {Rp(Core, "pim", "9.9.9.9")}
            {string.Join('\n', Names.Select(vpn => Instance(vpn, site)))}
            bgp 1
            {Each("as-number 1")}
            {Each("connect-interface LoopBack0")}
             address-family {Family.Pick("vpnv4", "vpnv6")}
            {Each("enable")}
             address-family ipv4 mdt
            {Each("enable")}
            {string.Join('\n', Names.Select(vpn =>
                $" ip vpn-instance {vpn}\n  address-family {Family.Pick("ipv4", "ipv6")}\n   import-route static\n   import-route direct"))}
            """;
    }

    private string Instance(string vpn, int site) => $"""
        ip vpn-instance {vpn}
         route-distinguisher {site}:{(int)vpn[0]}
         vpn-target 1:{(int)vpn[0]}
        #
        {V6}multicast routing vpn-instance {vpn}
        #
        interface {PortOf(vpn, site)}
         ip binding vpn-instance {vpn}
         {Ip} address {At(site, 1, 1)} {Mask}
         {V6}{Pim(Customer)}
        #
        {Ip} route-static vpn-instance {vpn} {At(site, 0, 0)} {Family.Pick(16, 48)} {At(site, 1, 2)}
        {Rp(Customer, $"{V6}pim vpn-instance {vpn}", At(2, 3, 1))}
        multicast-domain vpn-instance {vpn}
         address-family {Family.Pick("ipv4", "ipv6")}
          default-group {DefaultGroup(vpn)}
          source LoopBack0
          data-group {Pool(vpn)} {PoolLength}
        #
        """;

    private string Ce(int site) => $"""
        {V6}multicast routing
        interface LoopBack0
         {Ip} address {At(site, 3, 1)} {Family.AddressBits}
         {V6}{Pim(Customer)}
        interface g1/0/1
         {Ip} address {At(site, 1, 2)} {Mask}
         {V6}{Pim(Customer)}
        interface g1/0/2
         {Ip} address {At(site, 2, 1)} {Mask}
         {V6}{Pim(Customer)}
         {Family.Pick("igmp enable\n igmp version 3", "mld enable\n mld version 2")}
        #
        {Ip} route-static {Family.Pick("0.0.0.0", "::")} 0 {At(site, 1, 1)}
        {Rp(Customer, $"{V6}pim", At(2, 3, 1))}
        """;
}
