using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Tunnels;

internal static class TunnelCommands
{
    /// <summary>What may follow a tunnel's name in the line that creates it.</summary>
    public const string Mode = "[ mode { gre | vxlan } [ ipv6 ] ]";

    /// <summary>The least that IPv6 allows a link (RFC 8200, 5), and the most that the forwarder encapsulates.</summary>
    private const int LeastMtu = 1280, MostMtu = 9000;

    public static IEnumerable<Declaration> All =>
    [
        In.Set("source { <address:endpoint> | <from:interface> }", "Set the address that a tunnel's packets come from", "none",
            (tunnel, a) => tunnel with { Source = a.Find<Address>("address"), SourceInterface = a.Find<InterfaceName>("from") ?? default })
            with
        {
            Refusal = a => a.Find<InterfaceName>("from") is { IsTunnel: true } ? "A tunnel cannot start from a tunnel." : Misfit(a),
        },
        In.Set("destination <address:endpoint>", "Set the address of a tunnel's far end", "none",
            (tunnel, a) => tunnel with { Destination = a.Get<Address>("address") }) with
        {
            Refusal = Misfit,
        },
        In.Set("mtu <size:46..65535>", $"Set the largest packet that enters a tunnel, from {LeastMtu} to {MostMtu} bytes",
            "1476, or 1456 over IPv6; for VXLAN 1500", (tunnel, a) => tunnel with { Mtu = a.Number("size") }) with
        {
            Notice = a => a.Interface.IsTunnel ? null : "Only a tunnel's MTU is set here, and a port has its device's.",
            Refusal = a => a.Number("size") is >= LeastMtu and <= MostMtu ? null : $"A tunnel's MTU is from {LeastMtu} to {MostMtu}.",
        },
        Loopback(Scope.System(), "service-loopback group", " type { tunnel | multicast-tunnel } *"),
        Loopback(In, "port service-loopback group"),
    ];

    private static Scope<TunnelSettings> In => InterfaceCommands.In()
        .Part<TunnelSettings>((own, _, change) => own with { Tunnel = change(own.Tunnel!) });

    /// <summary>The settings that a line gives the interface that it creates; null unless that is a tunnel.</summary>
    public static TunnelSettings? CreatedBy(Arguments opener) =>
        opener.Interface.IsTunnel ? new(FamilyOf(opener)) { IsVxlan = opener.Has("vxlan") } : null;

    /// <summary>A tunnel that is named without a mode keeps the one that it has, and a new one is GRE over IPv4.</summary>
    public static string? WithMode(Line typed, IEnumerable<Arguments> openers) =>
        typed is { Form.IsUndo: false, Arguments: { Interface: { IsTunnel: true } name } given } && !given.Has("mode")
            ? openers.FirstOrDefault(known => known.Interface == name)?.Text ?? $"{given.Text} mode gre"
            : null;

    public static string? WhyNotInMode(Arguments opener, IEnumerable<Arguments> openers) =>
        !opener.Has("mode") ? null
        : !opener.Interface.IsTunnel ? "Only a tunnel has a mode."
        : openers.FirstOrDefault(known => known.Interface == opener.Interface) is { } earlier && earlier.Text != opener.Text
            ? $"There is an '{earlier.Text}' already. Remove it with 'undo interface {opener.Interface}' to change its mode."
        : null;

    private static Family FamilyOf(Arguments opener) => opener.Has("ipv6") ? Family.IPv6 : Family.IPv4;

    private static string? Misfit(Arguments line) =>
        !line.Interface.IsTunnel ? "Only a tunnel has a source and a destination."
        : line.Find<Address>("address") is { } address && address.Family != FamilyOf(line.Opener!)
            ? $"'{line.Opener!.Text}' needs an {FamilyOf(line.Opener)} address."
        : null;

    private static Setting Loopback<T>(Scope<T> scope, string head, string tail = "") =>
        scope.Shorthand($"{head} <number:1..1024>{tail}", "Accepted without effect: tunnels need no loopback port", (_, _) => []) with
        {
            Undo = $"{head} [ <number:1..1024> ]",
            Notice = _ => "Tunnels need no loopback port.",
        };
}
