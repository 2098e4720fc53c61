using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping.Members;

/// <summary>Which places' members want which sources of one group.</summary>
internal sealed class GroupInterest(IEnumerable<SnoopedMemberFact> facts)
{
    private readonly ILookup<Address, SnoopedMemberFact> bySource =
        facts.Where(fact => fact.ShapesTree).ToLookup(fact => fact.Channel.Source);

    /// <summary>The sources that some member names, to have or to be without.</summary>
    public IEnumerable<Address> Sources => bySource.Select(each => each.Key).Where(source => !source.IsAny);

    /// <summary>
    /// The places that want a source; or, given no address, every source that nobody names. A static member excludes none.
    /// </summary>
    public IEnumerable<Attachment> Wanting(Address source)
    {
        var named = source.IsAny ? [] : bySource[source];
        var excluding = named.Where(fact => fact.Member.IsExcluded).Select(fact => fact.At).ToHashSet();
        return bySource[Address.Any(source.Family)].Where(fact => fact.IsStatic || !excluding.Contains(fact.At))
            .Concat(named.Where(fact => !fact.Member.IsExcluded)).Select(fact => fact.At);
    }
}
