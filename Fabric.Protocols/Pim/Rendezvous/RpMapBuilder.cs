using System.Collections.Immutable;

namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>Keeps each family's <see cref="RpMap"/> in line with the settings and the learned RPs.</summary>
internal sealed class RpMapBuilder
{
    private readonly ItemTable<LearnedRpFact> learned = new();
    private RouterSettings settings = RouterSettings.Default;

    public PerFamily<RpMap> Maps { get; private set; } = RpMap.Empty;

    public bool IsDirty { get; private set; }

    public IEnumerable<Order> Orders => Families.Both.Select(family => new LearnedRpsOrder(family, Maps[family].Learned));

    public void Apply(Change change)
    {
        if (change.Item is not LearnedRpFact fact) return;
        var earlier = learned.Apply(change);
        IsDirty |= earlier is null || change.Removed || fact.Changes(earlier);
    }

    /// <summary>Returns the groups whose trees may now be built otherwise, and adds the orders that differ.</summary>
    public List<Prefix> Build(RouterSettings next, List<Change> orders)
    {
        var groups = new List<Prefix>();
        foreach (var family in IsDirty || !ReferenceEquals(next, settings) ? Families.Both : [])
        {
            ValueList<LearnedRp> now = [.. learned.Select(fact => fact.Mapping).Where(rp => rp.Rp.Family == family).Distinct()
                .OrderBy(rp => (rp.Groups, rp.Rp, rp.Origin, rp.Zone.Range))];
            var before = Maps[family].Learned;
            var differing = now.Except(before).Concat(before.Except(now)).ToList();
            if (differing.Count > 0) orders.Add(new(new LearnedRpsOrder(family, now)));

            // A bidirectional RP that comes or goes may move another across the limit on their number.
            // A zone, and a mapping agent, also put out RPs that have not changed.
            var reachesFurther = differing.Exists(rp => rp.IsBidir || rp.Origin is not RpOrigin.Bootstrap);
            if (reachesFurther || !BuildTreesAlike(settings, next, family)) groups.Add(new(Address.Any(family), 0));
            else groups.AddRange(differing.Select(rp => rp.Groups).Distinct());
            Maps = Maps.With(family, new(family, next, now));
        }

        (settings, IsDirty) = (next, false);
        return groups;
    }

    private static bool BuildTreesAlike(RouterSettings a, RouterSettings b, Family family) =>
        TreeSettings(a.Pim[family]) == TreeSettings(b.Pim[family])
        && (a.Membership[family].IsProxy, a.Membership[family].SplitsProxyLoad)
            == (b.Membership[family].IsProxy, b.Membership[family].SplitsProxyLoad)
        && a.Routing[family].DownstreamLimit == b.Routing[family].DownstreamLimit
        && AreSame(a.Acls[family], b.Acls[family]) && AreSame(a.Routing[family].Boundaries, b.Routing[family].Boundaries);

    private static (PimSettings, bool) TreeSettings(PimSettings pim) =>
        (pim with { Interfaces = [], Timers = new(), IsNonStop = false }, pim.IsDense);

    private static bool AreSame<TKey, TValue>(ImmutableDictionary<TKey, TValue> a, ImmutableDictionary<TKey, TValue> b)
        where TKey : notnull => a.Count == b.Count && a.All(b.Contains);
}
