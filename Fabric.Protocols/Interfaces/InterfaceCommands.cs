using System.Collections.Immutable;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Tunnels;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Interfaces;

internal static class InterfaceCommands
{
    public static View View { get; } = new("interface", opener => $"{opener.Interface}");

    public static IEnumerable<Declaration> All =>
    [
        Scope.System()
            .Open("interface <interface>", "Configure a port, an aggregate, a Vlan-interface, a loopback or a tunnel", View, Create) with
        {
            Syntax = $"interface <interface> {TunnelCommands.Mode}",
            Expand = TunnelCommands.WithMode,
            Clash = TunnelCommands.WhyNotInMode,
            Refusal = a => a.Interface.IsMTunnel ? "An MTunnel comes with its multicast domain, and has no settings of its own." : null,
            Then = (a, undone) => a.Interface.Vlan is { } vlan && !undone ? [$"vlan {vlan}"] : [],
            IsPublic = true,
        },
        In().Set("port link-mode { bridge | route }", "Make the port a routed interface, or a bridge port without addresses", "bridge",
            (port, a) => port with { IsRouted = a.Has("route") }) with
        {
            Refusal = a => a.Interface.IsPort ? null : "Only a port has a link mode.",
            Then = (a, undone) => undone || a.Has("bridge")
                ? ["undo ip address", "undo ipv6 address", "undo ip binding vpn-instance"]
                : ["undo port link-type", "undo port access vlan"],
        },
        In().Set("description <text:text-255>", "Describe the interface", "not set",
            (port, a) => port with { Description = a.Get<string>("text") }) with
        {
            Overrides = true,
        },
        In().Switch("shutdown", "Take the interface down", port => port with { IsShutdown = true }),
        VpnCommands.Binding,
        .. Addresses.Select(address => address with
        {
            Then = (a, undone) => a.Interface.IsPort && !undone ? ["port link-mode route"] : [],
        }),
        .. TunnelCommands.All,
        InterfaceDisplay.Interfaces,
        CounterDisplay.Counters,
    ];

    private static IEnumerable<Setting> Addresses =>
    [
        In().Set("ip address <address:subnet>", "Set the primary IPv4 address", "none", (port, a) => Add(port, [a])) with
        {
            Undo = "ip address [ <address:subnet> ]",
            Refusal = Unusable,
        },
        In().List("ip address <address:subnet> sub", "ip address [ <address:subnet> sub ]", "Add a secondary IPv4 address", Add) with
        {
            Refusal = Unusable,
        },
        In(Family.IPv6).List("ipv6 address <address:subnet>", "ipv6 address [ <address:subnet> ]", "Add an IPv6 address", Add) with
        {
            Refusal = Unusable,
        },
        In(Family.IPv6).Set("ipv6 address <address:link-local> link-local", "Set the link-local address", "from the MAC address",
            (port, a) => port with { LinkLocal = a.Get<Address>("address") }) with
        {
            Undo = "ipv6 address [ <address:link-local> link-local ]",
        },
        In(Family.IPv6).Switch("ipv6 address auto link-local", "Have a link-local address even without another IPv6 address",
            port => port with { AutoLinkLocal = true }) with
        {
            Undo = "ipv6 address [ auto link-local ]",
        },
    ];

    /// <summary>Changes a protocol's settings for the interface whose view a line is in.</summary>
    public static ImmutableDictionary<InterfaceName, T> Change<T>(
        this ImmutableDictionary<InterfaceName, T> all, Arguments line, Func<T, T> change)
        where T : class, new() => all.SetItem(line.Interface, change(all.GetValueOrDefault(line.Interface) ?? new()));

    public static bool IsAddress(Line line) => line.Arguments.Captures is [{ Name: "ip" or "ipv6" }, { Name: "address" }, ..];

    public static Scope<InterfaceSettings> In(Family family = Family.IPv4) => new(View, family,
        (router, a, change) => router with { Interfaces = router.Interfaces.SetItem(a.Interface, change(router.Interfaces[a.Interface])) });

    private static RouterSettings Create(RouterSettings router, Arguments opener) => router with
    {
        Interfaces = router.Interfaces.SetItem(
            opener.Interface,
            new() { IsRouted = !opener.Interface.MayBridge && !opener.Has("vxlan"), Tunnel = TunnelCommands.CreatedBy(opener) }),
    };

    private static InterfaceSettings Add(InterfaceSettings port, IReadOnlyList<Arguments> lines) =>
        port with { Addresses = [.. port.Addresses, .. lines.Select(line => line.Get<Prefix>("address"))] };

    private static string? Unusable(Arguments line) => AddressRules.WhyUnusable(line.Get<Prefix>("address"));
}
