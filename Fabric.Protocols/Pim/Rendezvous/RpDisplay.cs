using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>Every RP that is known; or, for one group, the best of each kind and the one that is used.</summary>
internal static class RpDisplay
{
    public static Verb Of(string name, Family family) => Displays.Show(
        family, $"{name} rp-info [ <group:group> ]", "Show the RPs, or those of one group",
        (state, filter) => Rows(state, family, filter), Write);

    private static Known Rows(RouterState state, Family family, Arguments filter)
    {
        var (map, settings) = (state.Topology.Rps[family], state.Settings.Pim[family].Rendezvous);
        var (learned, statics) = (state.FactsOf<MappingFact>(family.Pim, filter), settings.StaticRps.AsEnumerable());
        Choice? choice = null;
        if (filter.Find<Address>("group") is { } group)
        {
            var (best, (mode, rp)) = (map.FindLearned(group), map.Find(group));
            (learned, statics) = (learned.Where(fact => fact.Mapping == best), map.FindStatic(group) is { } own ? [own] : []);
            choice = new(group, mode, rp, rp is not null && rp == map.FindEmbedded(group));
        }

        var sets = settings.AnycastMembers.Where(each => choice is null || each.Rp == choice.Rp)
            .OrderBy(each => (each.Rp, each.Member)).GroupBy(each => each.Rp, each => each.Member);
        return new(
            RpRow.Of(state, learned.Select(fact => (fact.Mapping, fact.Holdtime, fact.Since, fact.Expires))),
            [.. statics.OrderBy(rp => rp.Address)],
            [.. sets.SelectMany(set => Members(set, state))],
            choice);
    }

    /// <summary>Of this router's own member addresses, the lowest is the one in use.</summary>
    private static IEnumerable<Member> Members(IGrouping<Address, Address> set, RouterState state)
    {
        var own = set.Where(state.Topology.OwnAddresses.Contains).ToList();
        return set.Select(member => new Member(set.Key, member, own.IndexOf(member) switch
        {
            < 0 => MemberState.Remote,
            0 => MemberState.Active,
            _ => MemberState.Backup,
        }));
    }

    private static void Write(Page page, Known known)
    {
        if (known.Mapping is { } choice) WriteChoice(page, known, choice);
        else WriteAll(page, known);
        foreach (var set in known.AnycastMembers.GroupBy(member => member.Rp))
        {
            page.Add($"\n Anycast-RP {set.Key} members:\n       Member address           State");
            foreach (var member in set) page.Add($"       {member.Address,-24} {member.State}");
        }
    }

    private static void WriteAll(Page page, Known known)
    {
        foreach (var origin in known.Learned.GroupBy(row => row.Origin))
        {
            page.Add($" {NameOf(origin.Key)} RP information:");
            foreach (var scope in origin.GroupBy(row => row.Scope))
            {
                page.Add($"   Scope: {scope.Key}");
                RpRow.Write(page, "RP", scope);
            }

            page.Add();
        }

        if (known.Static.Count > 0) page.Add("Static RP information:\n       RP address               ACL   Mode    Preferred");
        foreach (var rp in known.Static)
        {
            var mode = rp.IsBidir ? "bidir" : "pim-sm";
            page.Add($"       {rp.Address,-24} {(object?)rp.GroupPolicy ?? "----",-5} {mode,-7} {YesOrNo(rp)}");
        }
    }

    private static void WriteChoice(Page page, Known known, Choice choice)
    {
        foreach (var row in known.Learned)
        {
            page.Add($" {NameOf(row.Origin)} RP address is: {row.Rp}");
            if (row.Priority is { } priority) page.Add($"   Priority: {priority}");
            page.Add($"   HoldTime: {row.Holdtime.TotalSeconds}\n   Uptime: {Page.Clock(row.Uptime)}");
            page.Add($"   Expires: {Page.Clock(row.Expires, "never")}\n");
        }

        foreach (var rp in known.Static)
        {
            page.Add($" Static RP address is: {rp.Address}\n   Preferred: {YesOrNo(rp)}");
            page.Add($"   Configured ACL: {(object?)rp.GroupPolicy ?? "----"}\n");
        }

        if (choice.IsEmbedded) page.Add($" Embedded RP address is: {choice.Rp}\n");
        page.Add($" RP mapping for this group is: {Page.OrNull(choice.Rp)}");
    }

    private static string YesOrNo(StaticRp rp) => rp.IsPreferred ? "Yes" : "No";

    private static string NameOf(RpOrigin origin) => origin switch
    {
        RpOrigin.Bootstrap => "BSR",
        RpOrigin.Discovery => "Auto-RP",
        _ => "Auto-RP announced",
    };

    private enum MemberState
    {
        Active,
        Backup,
        Remote,
    }

    private sealed record Known(List<RpRow> Learned, List<StaticRp> Static, List<Member> AnycastMembers, Choice? Mapping);

    private sealed record Member(Address Rp, Address Address, MemberState State);

    private sealed record Choice(Address Group, TreeMode Mode, Address? Rp, bool IsEmbedded);
}
