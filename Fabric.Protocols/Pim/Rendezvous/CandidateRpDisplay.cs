using Fabric.Protocols.Commands;
using Fabric.Protocols.Pim.Rendezvous.Bsr;

namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>The C-RPs that this router knows as a BSR, or those that it is itself.</summary>
internal static class CandidateRpDisplay
{
    public static Verb Of(string name, Family family) => Displays.Show(
        family, $"{name} c-rp [ local ]", "Show the C-RPs that this BSR has heard, or this router's own",
        (state, filter) => filter.Has("local") ? new Candidates([], Own(state, family, filter)) : new(Heard(state, family, filter), []),
        Write);

    private static List<RpRow> Heard(RouterState state, Family family, Arguments filter) => RpRow.Of(
        state,
        state.FactsOf<CandidateRpFact>(family.Pim, filter).Where(fact => !fact.IsWithdrawn)
            .Select(fact => (fact.Mapping, fact.Holdtime, fact.Since, fact.Expires)));

    private static List<Local> Own(RouterState state, Family family, Arguments filter) =>
    [
        .. from candidate in state.Settings.Pim[family].Rendezvous.CandidateRps
           orderby candidate.Address
           let link = state.Topology.Links.Values.Where(link => link.IsUp && link.Owns(candidate.Address)).MinBy(link => link.Name)
           let next = state.FactsOf<OfferFact>(family.Pim, filter).Where(offer => offer.Message.Rp == candidate.Address)
               .Select(offer => offer.Next).DefaultIfEmpty(Instant.Never).Min()
           select new Local(
               candidate.Address, link?.Name, candidate.Priority, candidate.Holdtime, candidate.Interval, state.Until(next),
               OfferedRanges.Of(candidate, state.Settings)),
    ];

    private static void Write(Page page, Candidates candidates)
    {
        foreach (var scope in candidates.Heard.GroupBy(row => row.Scope))
        {
            page.Add($" Scope: {scope.Key}");
            RpRow.Write(page, "C-RP", scope);
        }

        foreach (var own in candidates.Local)
        {
            page.Add($"""
                 Candidate RP: {own.Address}({own.Interface?.Brief ?? "inactive"})
                     Priority: {own.Priority}
                     HoldTime: {own.Holdtime.TotalSeconds}
                     Advertisement interval: {own.Interval.TotalSeconds}
                     Next advertisement scheduled at: {Page.Clock(own.NextAdvertisement)}
                """);
            foreach (var groups in own.Groups) page.Add($"     Group/MaskLen: {groups}");
        }
    }

    private sealed record Candidates(List<RpRow> Heard, List<Local> Local);

    private sealed record Local(
        Address Address, InterfaceName? Interface, int Priority, TimeSpan Holdtime, TimeSpan Interval, TimeSpan? NextAdvertisement,
        List<Prefix> Groups);
}
