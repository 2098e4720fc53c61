namespace Fabric.Protocols.Policies;

/// <summary>A prefix list and a route policy with every name looked up, so two that are equal treat every route alike.</summary>
internal sealed record RouteFilter(PrefixList? List, ValueList<(PolicyNode Node, PrefixList? List)> Nodes)
{
    /// <summary>What the first node that matches does to the route; null if the route is denied, as it is when none matches.</summary>
    public RouteChanges? Judge(Prefix prefix, uint cost)
    {
        if (List?.Permits(prefix) is false) return null;
        foreach (var (node, list) in Nodes)
        {
            if ((node.Cost ?? cost) == cost && list?.Permits(prefix) is not false) return node.Permits ? node.Changes : null;
        }

        return null;
    }
}

/// <summary>One node of a route policy. It matches the routes that all its conditions do.</summary>
internal sealed record PolicyNode(bool Permits)
{
    /// <summary>Each is a condition only for the routes of its own family.</summary>
    public PerFamily<string?> PrefixLists { get; init; }

    public uint? Cost { get; init; }

    public RouteChanges Changes { get; init; } = RouteChanges.None;
}

/// <summary>The <c>apply</c> clauses of a node. What is null stays as it is.</summary>
internal sealed record RouteChanges(
    uint? Cost = null, uint? LocalPreference = null, int? PreferredValue = null, ValueList<uint> Prepended = default)
{
    public static RouteChanges None { get; } = new();
}
