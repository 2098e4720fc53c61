namespace Fabric.Protocols.Vlans;

/// <summary>What is attached to each bridge, by the settings.</summary>
internal static class Bridges
{
    extension(RouterSettings settings)
    {
        /// <summary>Whether it stands in VLANs by itself: an aggregate, or a port in bridge mode that is in none.</summary>
        public bool IsBridgePort(InterfaceName name) => name.IsAggregate
            ? settings.Interfaces.ContainsKey(name)
            : name.IsPort && settings.Interfaces.GetValueOrDefault(name) is not { IsRouted: true }
                && !settings.Bridge.Aggregated.ContainsKey(name);

        public string NameOf(InterfaceName bridge) =>
            settings.Bridge.Vsis.All.GetValueOrDefault(bridge) is { } vsi ? $"VSI {vsi.Name}" : $"{bridge}";

        /// <summary>Null unless the port is a member of that VLAN.</summary>
        public Attachment? AttachmentOf(InterfaceName port, int vlan) =>
            settings.IsBridgePort(port) && settings.Bridge.HasPorts(vlan) && settings.Bridge.PortOf(port).IsTaggedIn(vlan) is { } isTagged
            && !settings.Bridge.Vsis.Takes(port, vlan, isTagged)
                ? new(port, vlan, isTagged)
                : null;

        /// <summary>The Vlan-interface that routes for a bridge, which is its super VLAN's if it has one; or none.</summary>
        public InterfaceName GatewayOf(InterfaceName bridge) => bridge.IsVlan
            && InterfaceName.OfVlan(settings.Bridge.SuperVlans.GetValueOrDefault(bridge.Index, bridge.Index)) is var name
            && settings.Interfaces.GetValueOrDefault(name) is { IsShutdown: false }
                ? name
                : InterfaceName.None;
    }
}
