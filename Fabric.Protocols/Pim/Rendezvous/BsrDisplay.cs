using Fabric.Protocols.Commands;
using Fabric.Protocols.Pim.Rendezvous.Bsr;

namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>Each zone's election.</summary>
internal static class BsrDisplay
{
    public static Verb Of(string name, Family family) =>
        Displays.Show(family, $"{name} bsr-info", "Show each zone's BSR", (state, filter) => Rows(state, family, filter), Write);

    private static List<Row> Rows(RouterState state, Family family, Arguments filter) =>
    [
        .. from fact in state.FactsOf<ZoneFact>(family.Pim, filter).Append(new(ScopeZone.Global(family))).DistinctBy(fact => fact.Zone)
           orderby fact.Zone.Range
           let uptime = fact.Elected is null ? (TimeSpan?)null : state.Since(fact.Since)
           select new Row($"{fact.Zone}", fact.State, state.Until(fact.Timer), fact.Elected, uptime, fact.Own),
    ];

    private static void Write(Page page, List<Row> rows)
    {
        foreach (var row in rows)
        {
            if (row != rows[0]) page.Add();
            page.Add($" Scope: {row.Scope}\n     State: {$"{row.State}".Replace("Accept", "Accept ")}");
            var timer = row.State is BsrState.AcceptAny ? "Scope-zone expiry" : "Bootstrap";
            if (row.Timer is not null) page.Add($"     {timer} timer: {Page.Clock(row.Timer)}");
            if (row.Elected is { } elected) page.Add($"{Lines("Elected", elected)}\n       Uptime: {Page.Clock(row.Uptime)}");
            if (row.Candidate is { } candidate) page.Add(Lines("Candidate", candidate));
        }
    }

    private static string Lines(string role, BsrIdentity bsr) =>
        $"     {role} BSR address: {bsr.Address}\n       Priority: {bsr.Priority}\n       Hash mask length: {bsr.HashLength}";

    private sealed record Row(
        string Scope, BsrState State, TimeSpan? Timer, BsrIdentity? Elected, TimeSpan? Uptime, BsrIdentity? Candidate);
}
