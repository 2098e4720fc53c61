using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Tests.Protocols.Links;

namespace Fabric.Tests.Protocols.Membership;

/// <summary>A link that runs IGMP or MLD, in a version by IGMP's numbers. Its settings are typed without the protocol's name.</summary>
internal sealed class HostLink(int ip, int version = 3, params string[] settings)
    : TestLink(ip, settings.Prepend($"version {(ip == 4 ? version : version - 1)}").Prepend("enable").Select(line => In(ip, line)))
{
    public QuerierFact Querier => Facts.OfType<QuerierFact>().Single();

    /// <summary>
    /// The only group: "IN" or "EX" with its timer's end, then each source with its timer's end, or behind a minus if it is excluded.
    /// </summary>
    public string State => Facts.OfType<GroupFact>().SingleOrDefault() is { } group
        ? string.Join(' ', Sources.Prepend(group.Mode is FilterMode.Include ? "IN" : $"EX@{SecondOf(group.Expires)}"))
        : string.Join(' ', Sources);

    private IEnumerable<string> Sources =>
        from source in Facts.OfType<SourceFact>()
        let number = NumberOf(source.Channel.Source)
        orderby number
        select source.IsExcluded ? $"-{number}" : $"{number}@{SecondOf(source.Expires)}";

    public long Count(Counter counter) => Counters[Family.Membership, counter];

    public void Set(string setting) => Type(In(Family.Pick(4, 6), setting));

    public bool Forwards(int source) => Facts.OfType<SourceFact>().SingleOrDefault(fact => fact.Channel.Source == Source(source)) is { } own
        ? !own.IsExcluded
        : Facts.OfType<GroupFact>().Any(group => group.Mode is FilterMode.Exclude);

    /// <summary>Hears, one by one, the likes of "ToExclude 1 2", "V1", "V2" and "Leave", set apart by commas.</summary>
    public void Hear(string reports, Address? group = null, Address? from = null)
    {
        foreach (var words in reports.Split(", ", StringSplitOptions.RemoveEmptyEntries).Select(report => report.Split(' ')))
        {
            var report = words[0] switch
            {
                "V1" or "V2" => Report.Join(Enum.Parse<MembershipVersion>(words[0]), group ?? Group()),
                "Leave" => Report.Leave(group ?? Group()),
                var type => new(MembershipVersion.V3,
                    [new(Enum.Parse<RecordType>(type), group ?? Group(), [.. words[1..].Select(int.Parse).Select(Source)])]),
            };
            Receive(report.From(from ?? Host(100)));
        }
    }

    public Query GeneralQuery(int version = 3) => new((MembershipVersion)version, Address.Any(Family), TimeSpan.FromSeconds(10));

    public void HearQuery(int router, Query query = null) => Receive((query ?? GeneralQuery()).From(Host(router)));

    public List<(double At, Query Query)> TakeQueries() =>
        [.. TakeSent().Select(each => (each.At, (Query)MembershipMessage.Parse(each.Datagram).Value))];

    public double[] TakeGeneralTimes() => [.. TakeQueries().Where(each => each.Query.Group.IsAny).Select(each => each.At)];

    /// <summary>The specific queries, as "Q(G)@1" or "Q(1 2)@1", with "S" for "Q" where the S flag is set.</summary>
    public string TakeSpecific() => string.Join(' ',
        from each in TakeQueries()
        where !each.Query.Group.IsAny
        let about = each.Query.Sources.Count == 0 ? "G" : string.Join(' ', each.Query.Sources.Select(NumberOf))
        let text = $"{(each.Query.SuppressesRouters ? 'S' : 'Q')}({about})@{each.At}"
        orderby each.At, text
        select text);

    private static string In(int ip, string line) => ip == 4 ? $"igmp {line}" : $"mld {line.Replace("last-member", "last-listener")}";
}
