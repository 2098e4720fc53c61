using Fabric.Protocols.Pim.Rendezvous;

namespace Fabric.Protocols.Version5;

/// <summary>The lines that put a PIM view's candidates in version 7's form: each by its address, with its own values.</summary>
internal static class CandidateLines
{
    /// <summary>A candidate whose interface has no address yet has no such form, and then its kind is left as it is.</summary>
    public static IEnumerable<string> Of(RendezvousSettings own, Family family)
    {
        if (own.CandidateRps.Count > 0 && own.CandidateRps.All(rp => !rp.Address.IsAny))
        {
            foreach (var line in Undo("c-rp", ["advertisement-interval", "holdtime"])) yield return line;
            foreach (var rp in own.CandidateRps.ToList()) yield return LineOf(rp);
        }

        if (own.StandingBsrs.Any() && own.CandidateBsrs.All(bsr => !bsr.Address.IsAny))
        {
            var zones = family.Pick<string[]>(["global", "group"], ["scope"]);
            foreach (var line in Undo("c-bsr", ["hash-length", "priority", "admin-scope", .. zones])) yield return line;
            foreach (var bsr in own.StandingBsrs) yield return LineOf(bsr);
        }
        else if (own is { HasZones: true, CandidateBsrs.Count: 0, Zones.Count: 0 }) yield return "undo c-bsr admin-scope";
    }

    private static IEnumerable<string> Undo(string head, string[] options) =>
        options.Select(option => $"undo {head} {option}").Append($"undo {head}");

    private static string LineOf(CandidateRp rp)
    {
        var plain = new CandidateRp(rp.Address);
        return $"c-rp {rp.Address}" + Option("advertisement-interval", rp.Interval.TotalSeconds, plain.Interval.TotalSeconds)
            + Option("group-policy", rp.GroupPolicy) + Option("scope", rp.Scope)
            + Option("holdtime", rp.Holdtime.TotalSeconds, plain.Holdtime.TotalSeconds) + Option("priority", rp.Priority, plain.Priority)
            + (rp.IsBidir ? " bidir" : "");
    }

    private static string LineOf(CandidateBsr bsr)
    {
        var plain = new CandidateBsr(bsr.Address);
        return $"c-bsr {bsr.Address}" + Option("scope", bsr.Zone is { } zone ? new ScopeZone(zone) : null)
            + Option("hash-length", bsr.HashLength, plain.HashLength) + Option("priority", bsr.Priority, plain.Priority);
    }

    private static string Option(string keyword, object? value, object? byDefault = null) =>
        Equals(value, byDefault) ? "" : $" {keyword} {value}";
}
