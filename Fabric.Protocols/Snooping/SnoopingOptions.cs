using Fabric.Protocols.Membership;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping;

/// <summary>How one bridge is snooped in one family: its own settings, then the global ones, then the guides' defaults.</summary>
internal sealed class SnoopingOptions(SnoopingSettings all, BridgeSnooping own, bool isVlan)
{
    private static readonly TimeSpan DefaultAging = TimeSpan.FromSeconds(260);

    /// <summary>What MLD is sent from without a Vlan-interface, since it cannot come from no address.</summary>
    private static readonly Address Anonymous = Address.Parse("FE80::2FF:FFFF:FE00:1");

    public SnoopingSettings All => all;

    public BridgeSnooping Own => own;

    public MembershipOptions Membership => field ??= new()
    {
        Version = own.Version,
        HostAging = own.Level.HostAging ?? all.Global.HostAging ?? DefaultAging,
        Timers = new()
        {
            QueryInterval = own.QueryInterval,
            MaxResponseTime = own.Level.MaxResponseTime ?? all.Global.MaxResponseTime,
            LastMemberQueryInterval = own.Level.LastMemberQueryInterval ?? all.Global.LastMemberQueryInterval,
        },
    };

    public TimeSpan RouterAging => own.Level.RouterAging ?? all.Global.RouterAging ?? DefaultAging;

    public int? Priority => own.Level.Priority ?? all.Global.Priority;

    public bool DropsUnknown => own.Level.DropsUnknown || (all.Global.DropsUnknown && isVlan);

    public bool TracksHosts => own.Level.TracksHosts || all.Global.TracksHosts;

    /// <summary>Where a message comes from if no address is set for it, given the Vlan-interface's.</summary>
    public static Address DefaultSource(Family family, Address? gateway) => gateway ?? family.Pick(Address.Any(family), Anonymous);

    /// <summary>A port's own policy in its VLAN, or else the global one.</summary>
    public long? PolicyAt(Attachment at, Func<PortPolicies, ByVlan> policy) =>
        policy(all.PortOf(at.Port).Policies)[VlanOf(at)] ?? policy(all.Policies)[VlanOf(at)];

    public long? GroupLimitAt(Attachment at) => all.PortOf(at.Port).GroupLimit[VlanOf(at)];

    public bool DeniesRoutersAt(Attachment at) => all.PortOf(at.Port).DeniesRouters[VlanOf(at)] is not null;

    private int VlanOf(Attachment at) => isVlan ? at.Vlan : 0;
}

/// <summary>Which bridges are snooped, and whose snooper hears what.</summary>
internal static class SnoopedBridges
{
    extension(RouterSettings settings)
    {
        public IEnumerable<InterfaceName> SnoopedIn(Family family) => settings.Snooping[family].IsEnabled
            ? settings.Bridge.Vlans.Keys.Select(InterfaceName.OfBridge).Concat(settings.Bridge.Vsis.All.Keys)
                .Where(bridge => settings.Snoops(bridge, family))
            : [];

        public bool Snoops(InterfaceName bridge, Family family) =>
            settings.Snooping[family] is { IsEnabled: true } all
            && (bridge.IsVsi ? settings.Bridge.Vsis.IsUp(bridge) : settings.Bridge.HasPorts(bridge.Index))
            && (all.Bridges.GetValueOrDefault(bridge)?.IsEnabled ?? all.IsGlobal);

        /// <summary>Null unless the bridge is snooped.</summary>
        public SnoopingOptions? SnoopingIn(InterfaceName bridge, Family family) => settings.Snoops(bridge, family)
            ? new(settings.Snooping[family], settings.Snooping[family].Bridges.GetValueOrDefault(bridge) ?? new(), bridge.IsVlan)
            : null;

        /// <summary>
        /// The bridge that keeps the members who are heard at a place, and what it calls that place. A multicast VLAN takes its
        /// user ports as its own, and keeps the members of its sub-VLANs.
        /// </summary>
        public (InterfaceName Bridge, Attachment At) KeeperOf(Attachment at, Family family)
        {
            var all = settings.Snooping[family];
            if (all.PortOf(at.Port).MulticastVlan is { } named && IsLive(named) && settings.AttachmentOf(at.Port, named) is { } user)
                return (InterfaceName.OfBridge(named), user);
            foreach (var (vlan, subs) in all.MulticastVlans)
            {
                if (subs.Contains(at.Vlan) && IsLive(vlan)) return (InterfaceName.OfBridge(vlan), at);
            }

            return (InterfaceName.OfBridge(at.Vlan), at);

            bool IsLive(int vlan) => all.MulticastVlans.ContainsKey(vlan) && settings.Snoops(InterfaceName.OfBridge(vlan), family);
        }
    }
}
