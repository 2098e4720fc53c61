using System.Collections.Frozen;
using Fabric.Protocols.Bfd;
using Fabric.Protocols.Bgp;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands.Syntax;
using Fabric.Protocols.Domains;
using Fabric.Protocols.Explaining;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Logging;
using Fabric.Protocols.Logins;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Mtrace;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Ping;
using Fabric.Protocols.Policies;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Snmp;
using Fabric.Protocols.Snooping;
using Fabric.Protocols.Tunnels;
using Fabric.Protocols.Vlans;
using Fabric.Protocols.Vpns;
using Fabric.Protocols.Vsis;

namespace Fabric.Protocols.Commands;

/// <summary>Every command there is. A new protocol adds its declarations here, and a new command touches only its protocol.</summary>
internal static class Grammar
{
    /// <summary>In the order of the saved form, which is also the order in which settings are applied.</summary>
    public static IReadOnlyList<Declaration> Commands { get; } =
    [
        .. ShellCommands.All,
        .. ChassisCommands.All,
        .. LogCommands.All,
        .. Families.Both.Select(PingCommand.Of),
        .. VpnCommands.All(),
        RoutingCommands.RouterId,
        .. Families.Both.SelectMany(ForwardingCommands.Of),
        .. VlanCommands.All,
        .. InterfaceCommands.All,
        .. BridgePortCommands.All,
        .. SuperVlanCommands.All,
        .. AggregateCommands.All,
        .. StaticMacCommands.All,
        .. VsiCommands.All,
        .. Families.Both.SelectMany(SnoopingCommands.Of),
        .. Families.Both.SelectMany(PimCommands.Of),
        .. MsdpCommands.All,
        .. Families.Both.SelectMany(MembershipCommands.Of),
        .. DomainCommands.All(),
        .. BfdCommands.All,
        .. Families.Both.SelectMany(MtraceCommands.Of),
        .. Families.Both.Select(ExplainCommand.Of),
        .. BgpCommands.All,
        .. RoutePolicyCommands.All(),
        .. Families.Both.SelectMany(PrefixListCommands.Of),
        .. Families.Both.SelectMany(RoutingCommands.Of),
        .. SnmpCommands.All,
        .. Families.Both.SelectMany(AclCommands.Of),
        .. LoginCommands.All,
    ];

    private static FrozenDictionary<string, Matcher> Matchers { get; } = Compile();

    /// <summary>Why these settings cannot stand together. Each rule sees the whole, so the order of the lines never matters.</summary>
    public static IEnumerable<string> ConflictsIn(RouterSettings settings) =>
    [
        .. settings.Instances.SelectMany(instance => ConflictsWithin(instance)
            .Select(conflict => instance.Vpn is { } vpn ? $"VPN instance {vpn}: {conflict}" : conflict)),
        .. VpnCommands.ConflictsIn(settings),
        .. DomainConflicts.In(settings),
        .. TunnelRules.ConflictsIn(settings),
        .. VlanRules.ConflictsIn(settings),
        .. SuperVlanCommands.ConflictsIn(settings),
        .. AggregateCommands.ConflictsIn(settings),
        .. VsiRules.ConflictsIn(settings),
        .. SnoopingCommands.ConflictsIn(settings),
    ];

    public static Matcher Of(View view) => Matchers[view.Name];

    private static IEnumerable<string> ConflictsWithin(RouterSettings instance) =>
    [
        .. PimCommands.ConflictsIn(instance),
        .. MsdpCommands.ConflictsIn(instance),
        .. MembershipCommands.ConflictsIn(instance),
        .. AddressRules.ConflictsIn(instance),
        .. BgpRules.ConflictsIn(instance),
    ];

    private static FrozenDictionary<string, Matcher> Compile()
    {
        var forms = Commands.SelectMany(Form.AllOf).ToLookup(form => form.Command.View.Name);
        var views = Commands.OfType<Setting>().Select(setting => setting.Opens).OfType<View>().Concat([View.User, View.System]);
        return views.Select(view => view.Name).Distinct()
            .ToFrozenDictionary(name => name, name => new Matcher(forms[name].Concat(forms[View.Any.Name])));
    }
}
