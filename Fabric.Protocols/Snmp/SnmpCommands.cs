using Fabric.Protocols.Commands;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Snmp;

/// <summary>The commands that say where traps go. Each protocol's own say which are sent.</summary>
internal static class SnmpCommands
{
    private const int TrapPort = 162, MaxTargets = 20;
    private const string Port = "[ udp-port <port:1..65535> ]";
    private const string Community = "params { cipher-securityname <sealed:word-200> | securityname <community:word-32> }";
    private const string Version = "[ v1 | v2c | v3 [ authentication | privacy ] ]";

    public static IEnumerable<Declaration> All
    {
        get
        {
            var router = Scope.System() with { Prefix = "snmp-agent" };
            var agent = router.Part<SnmpSettings>((all, _, change) => all with { Snmp = change(all.Snmp) });
            return
            [
                agent.Switch("", "Send traps to the target hosts. Adding one turns this on", snmp => snmp with { IsEnabled = true }),
                agent.Shorthand("sys-info version { all | { v1 | v2c | v3 } * }", "Accepted, and of no effect", (_, _) => []) with
                {
                    Notice = _ => "Fabric answers no requests, and each target host has its own version.",
                },
                .. Families.Both.Select(family => Target(agent with { Family = family })),
                router.Set("trap source <interface>", "Send traps from an interface's address", "the address toward the target",
                    (all, a) => all with { Snmp = all.Snmp with { Sources = SourcesOf(all, a.Interface) } }),
            ];
        }
    }

    private static Setting Target(Scope<SnmpSettings> agent)
    {
        var host = $"target-host trap address udp-domain {agent.Family.Pick("", "ipv6 ")}<host:address>";
        return agent.List(
            $"{host} {Port} [ vpn-instance <through:vpn> ] {Community} {Version}", $"{host} {Port} [ {Community} {Version} ]",
            $"Send traps to a host: to port {TrapPort} and in version 1 unless given. The community is kept as a cipher",
            (snmp, lines) => snmp with { Targets = snmp.Targets.With(agent.Family, [.. lines.Select(TargetOf)]) }) with
        {
            Key = ["host", "port"],
            Limit = MaxTargets,
            Expand = (line, _) => Canonical(line),
            IsLacking = a => WhatIsLacking(a) is not null,
            Refusal = a => WhatIsLacking(a) ?? WhatIsWrong(a),
            Then = (_, undone) => undone ? [] : ["snmp-agent"],
        };
    }

    /// <summary>With its community sealed, and without the default port. An <c>undo</c> goes by the host and port alone.</summary>
    private static string Canonical(Line line)
    {
        var a = line.Arguments;
        var (address, port) = (a.Get<Address>("host"), a.FindNumber("port") is { } given and not TrapPort ? $" udp-port {given}" : "");
        var head = $"snmp-agent target-host trap address udp-domain {address.Family.Pick("", "ipv6 ")}{address}{port}";
        if (line.Form.IsUndo) return $"undo {head}";
        var rest = a.Captures.SkipWhile(word => word.Name is not ("vpn-instance" or "params")).Select(word => word switch
        {
            { Name: "securityname" } => "cipher-securityname",
            { Name: "community", Value: string plain } => Secret.FromPlain(plain).Cipher,
            _ => word.Text,
        });
        return string.Join(' ', rest.Prepend(head));
    }

    private static string? WhatIsLacking(Arguments a) => a.Has("v3") ? "Fabric sends traps in v1 and v2c only."
        : a.Has("through") ? "Traps follow the host's own routes, and not a VPN instance's."
        : a.ValueOf("sealed") is string cipher && Secret.FromCipher(cipher) is null
            ? "Fabric did not write this cipher, and cannot read it. Give the community with 'securityname'."
        : null;

    private static string? WhatIsWrong(Arguments a) =>
        a.Get<Address>("host") is { IsMulticast: false, IsAny: false, IsLinkLocal: false } ? null
        : "A target host needs a unicast address that is not link-local.";

    private static TrapTarget TargetOf(Arguments a) =>
        new(a.Get<Address>("host"), a.FindNumber("port") ?? TrapPort, Passwords.Of(a)!, a.Has("v2c") ? SnmpVersion.V2c : SnmpVersion.V1);

    private static PerFamily<Address?> SourcesOf(RouterSettings router, InterfaceName name) =>
        router.OwnInterface(name) is { } own ? new(own.PrimaryAddress(Family.IPv4), own.PrimaryAddress(Family.IPv6)) : default;
}
