using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Dense;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Routing;
using static Fabric.Protocols.Explaining.Remedies;

namespace Fabric.Protocols.Explaining;

/// <summary>The outgoing side: whether anybody on the link wants the packets, and whether this router is the one to serve them.</summary>
internal sealed class Demand(Inquiry ask)
{
    private InterfaceName Name => ask.Outgoing;

    private TreeMode Mode => ask.Mapping.Mode;

    private Remedies Say => ask.Say;

    /// <param name="leadsToRoot">Whether it is the way to a bidirectional RP, or a proxy's upstream link, which need not ask.</param>
    public Finding? Check(bool leadsToRoot)
    {
        if (ask.Unusable(Name) is { } unusable) return unusable;
        if (ask.Audience is Audience.Routers && ask.LinkOf(Name) is not ({ RunsPim: true } or { IsProxy: true }))
            return new(Cause.NotEnabled, $"{Name} does not run PIM, so no router there is heard.", Say.PimOn(Name));

        if (ask.LinkOf(Name) is not { } link)
        {
            return new(Cause.NotEnabled, $"{Name} runs neither {Say.IgmpName}, which hosts need, nor PIM, which routers need.",
                EnableHosts());
        }

        if (leadsToRoot) return ask.Pass($"{Name} leads to the root of the tree, so all that sources send goes there.");
        var (member, join) = (Member(), Join());
        if (member is not null) ask.Pass($"{Describe(member)} for {ask.Age(member.Since)}.");
        if (join is not null) ask.Pass($"A router on {Name} has been joined to {join.Channel} for {ask.Age(join.Since)}.");

        var isFlooded = Mode is TreeMode.Dense && link.Neighbors.Count > 0 && !ask.Own.FactsOn<PruneFact>(Name).Any();
        if (isFlooded) ask.Pass($"{Name} has a PIM neighbor that has not pruned, so dense mode floods there.");
        return member is null && join is null && !isFlooded ? Unwanted(link) : Served(link, onlyHosts: join is null && !isFlooded);
    }

    private MemberFact? Member() =>
        (Mode is TreeMode.Bidir ? ask.Slots : [ask.Own]).SelectMany(slot => slot.FactsOn<MemberFact>(Name))
        .Concat(Mode is TreeMode.SourceSpecific || ask.Draft.Excludes(Name) ? [] : ask.Shared.FactsOn<MemberFact>(Name))
        .FirstOrDefault(member => !member.IsExcluded);

    private JoinFact? Join() => ask.Own.FactsOn<JoinFact>(Name)
        .Concat(ask.Own.FactsOn<RptPruneFact>(Name).Any() ? []
            : ask.Shared.FactsOn<JoinFact>(Name).Where(join => join.Rp == ask.Mapping.Rp))
        .FirstOrDefault();

    private string Describe(MemberFact member) =>
        Name.IsProviderSide ? $"The multicast domain of {Name} has been a member of {member.Channel}"
        : member is StaticMemberFact ? $"{Name} has been a static member of {member.Channel}"
        : $"A host on {Name} has been a member of {member.Channel}";

    private Finding? Served(MulticastLink link, bool onlyHosts)
    {
        if (Mode is TreeMode.Bidir) return ask.Mapping.Rp is { } rp ? Forwarder(link, rp) : null;
        var assert = ask.Own.FactsOn<AssertFact>(Name).Concat(ask.Shared.FactsOn<AssertFact>(Name)).FirstOrDefault();
        var entry = ask.Own.Entry?.Flags.HasFlag(EntryFlags.Unlisted) is false ? ask.Own.Entry : ask.Shared.Entry;
        var isListed = entry?.Downstreams.Any(each => each.Interface == Name) is true;
        if (assert?.Rival is { } winner && !isListed)
        {
            return new(Cause.AssertLost, $"{winner.Address} has won the Assert on {Name}, with preference {winner.Preference} and metric "
                + $"{winner.Metric}, and forwards there. The better route wins, and then the higher address.");
        }

        if (!onlyHosts || link.ServesMembers || assert is { Rival: null } || (Mode is TreeMode.Dense && link.RunsPim)) return null;
        if (link.RunsPim) return ask.NotDr(Name, "serve its hosts");
        var querier = (ask.State.Facts.Find(QuerierFact.KeyOf(Name, ask.Family)) as QuerierFact)?.Address;
        return new(Cause.NotQuerier,
            $"{(object?)querier ?? "Another router"} is the querier of {Name}. Without PIM, only that serves its hosts.",
            On(Name, Mode is TreeMode.Proxied ? $"{Say.Igmp} proxy forwarding" : Say.EnablePim));
    }

    private Finding? Forwarder(MulticastLink link, Address rp) =>
        !link.RunsPim ? new(Cause.NotDf, $"{Name} does not run PIM, so this router cannot be its DF.", On(Name, Say.EnablePim))
        : link.ForwarderFor(rp) is not { } df ? ask.Topology.ReversePathTo(rp) is null ? null
            : new(Cause.NotDf, $"No DF has been elected on {Name} for the RP {rp} yet.")
        : df == link.Address ? ask.Pass($"This router is the DF of {Name}.")
        : new(Cause.NotDf,
            $"{df} is the DF of {Name}, and forwards there. The better route to the RP {rp} wins, and then the higher address.");

    private Finding Unwanted(MulticastLink link)
    {
        var hosts = ask.Audience is Audience.Routers ? null : ask.Settings.MembershipOn(Name, ask.Family);
        if (hosts is not null)
        {
            return RefusedHosts(hosts) ?? (ask.Audience is Audience.Any ? Declined() : null)
                ?? new(Cause.NoMembership, $"No host on {Name} has joined {ask.Channel}{OtherSources()}.{Doubts()}", Static());
        }

        var noHosts = new Finding(Cause.NotEnabled, $"{Say.IgmpName} does not run on {Name}, so no host there is heard.", EnableHosts());
        return ask.Audience is Audience.Hosts ? noHosts : Declined() ?? Unheard()
            ?? (link.Neighbors.Count > 0 ? new(Cause.NoJoin, $"No router on {Name} has joined {ask.Channel}. Ask the one that should have.")
                : ask.Audience is Audience.Routers ? new(Cause.NoNeighbor, $"{Name} has no PIM neighbor.")
                : noHosts with { Reason = $"{noHosts.Reason} Nor has it a PIM neighbor." });
    }

    private Finding? RefusedHosts(MembershipOptions hosts)
    {
        if (ask.Draft.Excludes(Name))
            return new(Cause.NoMembership, $"The hosts on {Name} have joined, but exclude {ask.Source}.", Static());
        if (hosts.Policy is { } policy && (policy.Version is null || Counted(Counter.Filtered) > 0)
            && Say.GroupPolicy(policy.Acl, ask.Channel, $"{Name}", On(Name, $"undo {Say.Igmp} group-policy")) is { } denied)
        {
            return denied;
        }

        var (version, ignored) = (hosts.Version.NumberIn(ask.Family), Counted(Counter.Unsupported));
        var needsSources = Mode is TreeMode.SourceSpecific && ask.Settings.MappedSources(ask.Group, Name).Count == 0;
        if (hosts.Version < MembershipVersion.V3 && needsSources)
        {
            return new(Cause.Version,
                $"{ask.Group} is source-specific, and {Name} runs {Say.IgmpName}v{version}, which cannot name a source.",
                On(Name, $"{Say.Igmp} version {Say.NewestVersion}"));
        }

        if (ignored > 0 && needsSources && OtherSources() is "")
        {
            return new(Cause.NoMembership,
                $"No host on {Name} has joined {ask.Channel}. The group is source-specific, so a host must name the "
                + $"source, and {Times(ignored, "report")} there did not.", Static());
        }

        var refused = Counted(Counter.OverLimit);
        return refused == 0 ? null : new(
            Cause.Limit, $"No host on {Name} has joined {ask.Channel}, and {Times(refused, "report")} there went past a limit.",
            hosts.GroupLimit < GroupTable.MaxGroups ? On(Name, $"{Say.Igmp} group-limit {hosts.GroupLimit + 1}") : []);
    }

    /// <summary>What routers on the link have said against it.</summary>
    private Finding? Declined()
    {
        if (ask.Own.FactsOn<PruneFact>(Name).FirstOrDefault() is { } prune)
        {
            return new(Cause.Pruned, $"The routers on {Name} have pruned {ask.Source}, since nobody behind them wants it. "
                + $"It is flooded again in {Page.Clock(ask.State.Until(prune.Expires))}, unless they renew that.");
        }

        if (ask.Own.FactsOn<RptPruneFact>(Name).Any())
            return new(Cause.Pruned,
                $"The routers on {Name} have pruned {ask.Source} off the shared tree. They get it another way, or do not want it.");

        if (ask.Shared.FactsOn<JoinFact>(Name).FirstOrDefault() is { } join)
        {
            return ask.Mapping.Rp is { } rp
                ? new(Cause.RpMismatch,
                    $"A router on {Name} has joined toward the RP {join.Rp}, and this router's RP is {rp}. All must agree.",
                    Say.UseRp(join.Rp))
                : Supply.NoRp(ask, $"{join.Rp}");
        }

        return null;
    }

    private Finding? Unheard() => ask.Settings.PimOn(Name, ask.Family) is { IsPassive: true }
        ? new(Cause.NoNeighbor, $"PIM is passive on {Name}, so no router is heard there.", On(Name, $"undo {Say.Pim} passive"))
        : Supply.RefusedHellos(ask, Name);

    private static string Times(long count, string what) => count == 1 ? $"1 {what}" : $"{count} {what}s";

    private long Counted(Counter counter) => ask.Meter.Total(Name, ask.Family.Membership, counter);

    private string OtherSources()
    {
        var others = ask.Slots.Where(slot => slot.Channel != ask.Channel && slot.FactsOn<SourceFact>(Name).Any(fact => !fact.IsExcluded))
            .Select(slot => slot.Channel.Source).ToList();
        return others is [] ? "" : $". Hosts there have asked for {string.Join(", ", others)}";
    }

    /// <summary>The counters are the link's, and do not tell which group a report was for.</summary>
    private string Doubts() => string.Concat(
        Counted(Counter.BadSender) is > 0 and var strays ? $" {Times(strays, "message")} there came from outside its subnets." : "",
        ask.LinkOf(Name) is { Neighbors.Count: > 0 } ? " Nor has a router." : "");

    private string[] Static() => Mode is TreeMode.SourceSpecific && ask.Source.IsAny ? []
        : On(Name, $"{Say.Igmp} static-group {ask.Group}{(Mode is TreeMode.SourceSpecific ? $" source {ask.Source}" : "")}");

    private string[] EnableHosts() =>
        On(Name, [$"{Say.Igmp} enable", .. Mode is TreeMode.SourceSpecific ? new[] { $"{Say.Igmp} version {Say.NewestVersion}" } : []]);
}
