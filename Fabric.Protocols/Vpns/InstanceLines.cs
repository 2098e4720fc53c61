using System.Collections.Frozen;
using System.Collections.Immutable;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Domains;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Vpns;

/// <summary>
/// Shares a configuration's lines out among its instances. One has the lines of system view that name it and the interfaces that
/// are bound to it. A line that could name an instance and does not is the public network's, and the rest hold for all.
/// </summary>
internal static class InstanceLines
{
    private static readonly FrozenSet<int> OfOneInstance = Grammar.Commands.Index()
        .Where(each => each.Item.MayNameInstance() || each.Item is Setting { IsPublic: true }).Select(each => each.Index).ToFrozenSet();

    /// <summary>The public network's settings, which hold those of the others.</summary>
    public static RouterSettings SettingsOf(Section root)
    {
        var owned = root.Lines.ToLookup(OwnerOf);
        var chassis = Section.Apply(owned[null], RouterSettings.Default);
        if (chassis.Vpns.IsEmpty) return chassis;

        var shared = Section.Apply(owned[null].Where(each => !OfOneInstance.Contains(each.Line.Form.Rank)), RouterSettings.Default) with
        {
            Vpns = RouterSettings.Default.Vpns,
            Bridge = chassis.Bridge,
            Snmp = chassis.Snmp,
            Snooping = RouterSettings.Default.Snooping,
        };
        var vpns = chassis.Vpns.ToImmutableSortedDictionary(
            vpn => vpn.Key, vpn => vpn.Value with { Router = Section.Apply(owned[vpn.Key], StartOf(vpn.Key)) }, chassis.Vpns.KeyComparer);

        // The public network looks after every device, but no address of another's is its own.
        var bound = vpns.Values.SelectMany(vpn => vpn.Router.Interfaces).Select(each =>
            KeyValuePair.Create(each.Key, each.Value with { Addresses = [], LinkLocal = null, AutoLinkLocal = false }));
        return DomainInterfaces.AddTo(chassis with { Vpns = vpns, Interfaces = chassis.Interfaces.SetItems(bound) });

        RouterSettings StartOf(string vpn) => shared with { Vpn = vpn, Bgp = chassis.Bgp?.Vpns.GetValueOrDefault(vpn) };
    }

    /// <summary>The instances that lines name, and that do not exist.</summary>
    public static IEnumerable<string> Missing(Section root, RouterSettings settings) =>
        NamesIn(root).Distinct().Where(name => !settings.Vpns.ContainsKey(name));

    /// <summary>What is left when an instance has gone. Its interfaces return to the public network without addresses.</summary>
    public static Section Without(Section root, string name) => root.Rebuild(each => NameIn(each.Line) == name
        ? null
        : Without(OwnerOf(each) == name ? each.Inner.Rebuild(own => InterfaceCommands.IsAddress(own.Line) ? null : own.Inner) : each.Inner,
            name));

    private static IEnumerable<string> NamesIn(Section section) =>
        section.Lines.SelectMany(each => NamesIn(each.Inner).Prepend(NameIn(each.Line))).OfType<string>();

    private static string? NameIn(Line line) => line.Arguments.Vpn ?? line.Arguments.ValueOf("instance") as string;

    private static string? OwnerOf((Line Line, Section Inner) each) => each.Line.Setting.Opens == InterfaceCommands.View
        ? each.Inner.Lines.Select(inner => NameIn(inner.Line)).FirstOrDefault(name => name is not null)
        : each.Line.Arguments.Vpn;
}
