using System.Collections.Immutable;

namespace Fabric.Protocols.Policies;

/// <summary>The prefix lists and route policies, by name. As with ACLs, a name that stands for nothing permits nothing.</summary>
internal sealed record PolicySettings
{
    public PerFamily<ImmutableDictionary<string, PrefixList>> PrefixLists { get; init; } = new([], []);

    /// <summary>Each policy's nodes, by number.</summary>
    public ImmutableDictionary<string, ImmutableSortedDictionary<int, PolicyNode>> RoutePolicies { get; init; } = [];

    /// <summary>Without a list all is permitted. One address is matched as <see cref="Prefix.Host"/>.</summary>
    public bool Permits(string? list, Prefix prefix) => ListOf(prefix.Family, list)?.Permits(prefix) ?? true;

    /// <summary>What a route of this family must pass: a prefix list and then a route policy, each if it is named.</summary>
    public RouteFilter FilterOf(Family family, string? list, string? policy) => new(ListOf(family, list), policy is null
        ? [new(new(Permits: true), null)]
        : [.. (RoutePolicies.GetValueOrDefault(policy)?.Values ?? []).Select(node => (node, ListOf(family, node.PrefixLists[family])))]);

    private PrefixList? ListOf(Family family, string? name) => name is null ? null : PrefixLists[family].GetValueOrDefault(name) ?? new();
}
