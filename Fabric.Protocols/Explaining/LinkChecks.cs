using Fabric.Protocols.Pim;
using static Fabric.Protocols.Explaining.Remedies;

namespace Fabric.Protocols.Explaining;

/// <summary>What can be wrong with an interface, whichever way the packets cross it. Each check gives null if nothing is.</summary>
internal static class LinkChecks
{
    extension(Inquiry ask)
    {
        public Finding? RoutingOff() => ask.Settings.Routing[ask.Family].IsMulticastEnabled ? null : new(
            Cause.RoutingOff, $"{ask.Family} multicast routing is not enabled{(ask.Settings.Vpn is { } vpn ? $" in {vpn}" : "")}.",
            $"{ask.Say.Multicast} routing{ask.Say.Instance}");

        public Finding? Down(InterfaceName name) =>
            ask.Chassis.Interfaces.GetValueOrDefault(name) is { IsShutdown: true }
                ? new(Cause.InterfaceDown, $"{name} is shut down.", On(name, "undo shutdown"))
            : name.HasDevice && ask.PortOf(name) is not { HasCarrier: true }
                ? new(Cause.InterfaceDown, $"{name} is down: {ask.WhyDown(name)}.")
            : null;

        /// <summary>Of a routed interface.</summary>
        public Finding? Unusable(InterfaceName name) => ask.Down(name) ?? ask.Unaddressed(name) ?? ask.Boundary(name);

        public Finding? Boundary(InterfaceName name)
        {
            var routing = ask.Settings.Routing[ask.Family];
            if (!routing.IsBoundary(name, ask.Group)) return null;

            var scope = (int)(ask.Group.High >> 48 & 0xF);
            var lines = routing.BoundaryLines
                .Where(line => line.Interface == name && (line.Groups?.Contains(ask.Group) ?? line.Scope >= scope))
                .Select(line => line.Groups is { } groups ? $"{groups.Address} {groups.Length}" : $"scope {line.Scope}").ToList();
            return new(Cause.Boundary, $"{name} is a boundary for {ask.Group}, by 'boundary {string.Join("' and 'boundary ", lines)}'.",
                On(name, [.. lines.Select(line => $"undo {ask.Say.Multicast} boundary {line}")]));
        }

        /// <summary>Null unless the source-policy of PIM keeps this source out.</summary>
        public Finding? SourcePolicy() =>
            ask.Source.IsAny || ask.Draft.IsSourcePermitted || ask.Settings.Pim[ask.Family].SourcePolicy is not { } acl ? null : new(
                Cause.Policy, $"The source-policy refuses {ask.Source}: {ask.Say.Denial(acl, ask.Source, ask.Group)}.",
                ask.Say.Permit(acl, ask.Source, ask.Group, ask.Say.InPim("undo source-policy")));

        /// <summary>For a link of which this router is not the DR.</summary>
        public Finding NotDr(InterfaceName name, string duty)
        {
            var dr = (ask.State.Facts.Find(PimInterfaceFact.KeyOf(name, ask.Family)) as PimInterfaceFact)?.DesignatedRouter;
            var priorities = ask.State.Facts.OfType<NeighborFact>().Where(neighbor => neighbor.Interface == name)
                .Select(neighbor => neighbor.Hello.DrPriority).ToList();

            // With a neighbor that states no priority, the addresses alone decide (RFC 7761, 4.3.2).
            var best = priorities.Contains(null) ? null : priorities.Max();
            return new(Cause.NotDr, $"{(object?)dr ?? "Another router"} is the DR of {name}, so it is the one to {duty}.",
                best < uint.MaxValue ? On(name, $"{ask.Say.Pim} hello-option dr-priority {best + 1}") : []);
        }

        private Finding? Unaddressed(InterfaceName name) =>
            ask.Topology.Links.GetValueOrDefault(name)?.Speaker(ask.Family) is not null ? null
            : new(Cause.NoAddress, $"{name} has no {ask.Family} address, without which no protocol runs on it.",
                On(name, ask.Family.Pick("ip address <address> <mask>", "ipv6 address auto link-local")));

        private string WhyDown(InterfaceName name) =>
            name.IsVlanInterface ? "no port of its VLAN is up"
            : name.IsOfDomain ? "its domain lacks a default group, or a source with an address"
            : name.IsTunnel ? "it lacks a source, a destination or a route to that"
            : ask.PortOf(name) is null ? "no line card has a network device for it"
            : "it has no carrier";
    }
}
