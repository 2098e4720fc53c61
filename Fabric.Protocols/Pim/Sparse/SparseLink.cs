using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Bidir;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Sparse;

/// <summary>Reads Join/Prune group sets for the modes whose trees are joined: sparse, source-specific and bidirectional.</summary>
internal sealed class SparseLink(
    LinkContext link, Neighborhood neighbors, JoinPrunePacker outgoing, AssertTable asserts, DfElections elections,
    IReadOnlyList<Fact> earlier)
{
    private readonly DownstreamJoins joins = new(link, neighbors, outgoing, earlier.OfType<JoinFact>());
    private readonly DownstreamRptPrunes rptPrunes = new(link, neighbors, earlier.OfType<RptPruneFact>());

    private enum Tree
    {
        Unsupported,
        Source,
        Shared,
        SourceOnShared,
    }

    public UpstreamJoins Upstream { get; } = new(link, neighbors, outgoing);

    public IPimPart[] Parts => [joins, rptPrunes, Upstream];

    public void OnJoinPrune(GroupSet set, TimeSpan holdtime, Address sender)
    {
        var (group, shared) = (set.Group.Address, Channel.Shared(set.Group.Address));
        foreach (var source in set.Prunes)
        {
            var tree = TreeOf(source, group);
            if (tree is Tree.Source) joins.OnPrune(new(source.Address, group));
            else if (tree is Tree.Shared) OnSharedPrune(shared, source.Address);
            else if (tree is Tree.Unsupported) link.Count(Counter.Unsupported);
        }

        foreach (var source in set.Joins)
        {
            var channel = new Channel(source.Address, group);
            switch (TreeOf(source, group))
            {
                case Tree.Source:
                    joins.OnJoin(channel, default, holdtime);
                    joins.OnVector(channel, source.Vector, sender, holdtime);
                    asserts.OnJoin(channel);
                    break;
                case Tree.Shared:
                    joins.OnJoin(shared, source.Address, holdtime);
                    asserts.OnJoin(shared);
                    rptPrunes.OnSharedJoin(group);
                    break;
                case Tree.SourceOnShared:
                    rptPrunes.OnJoin(channel);
                    break;
                default:
                    link.Count(Counter.Unsupported);
                    break;
            }
        }

        foreach (var source in set.Prunes)
        {
            if (TreeOf(source, group) is Tree.SourceOnShared) rptPrunes.OnPrune(new(source.Address, group), holdtime);
        }
    }

    public void OnEndOfMessage() => rptPrunes.OnEndOfMessage();

    public void OnOverheard(GroupSet set, Overheard message)
    {
        var group = set.Group.Address;
        foreach (var source in set.Joins)
        {
            var tree = TreeOf(source, group);
            if (tree is Tree.Source or Tree.Shared)
            {
                Upstream.OnSeeJoin(tree is Tree.Shared ? Channel.Shared(group) : new(source.Address, group), source.Vector, message);
            }
            else if (tree is Tree.SourceOnShared)
            {
                Upstream.OnSeeRptJoin(new(source.Address, group), message);
            }
        }

        foreach (var source in set.Prunes)
        {
            var tree = TreeOf(source);
            if (tree is Tree.Shared) Upstream.OnSeeSharedPrune(group, message);
            else if (tree is not Tree.Unsupported) Upstream.OnSeeSourcePrune(new(source.Address, group), message);
        }
    }

    /// <summary>It counts whatever RP it names (RFC 7761, 4.5.1), unless the tree is bidirectional (RFC 5015, 3.4.1).</summary>
    private void OnSharedPrune(Channel shared, Address named) =>
        joins.OnPrune(shared, spares: rp => rp != named && elections.IsBidirectional(rp));

    /// <summary>A source-specific group has no shared tree to join or prune (RFC 7761, 4.8.1).</summary>
    private Tree TreeOf(TreeSource source, Address group) =>
        !source.IsSourceTree && link.Settings.IsSourceSpecific(group) ? Tree.Unsupported : TreeOf(source);

    private static Tree TreeOf(TreeSource source) => source switch
    {
        { Address.IsUnicast: false } => Tree.Unsupported,
        { IsSourceTree: true } => Tree.Source,
        _ when !source.Flags.HasFlag(SourceBits.RpTree) => Tree.Unsupported,
        _ => source.Flags.HasFlag(SourceBits.Wildcard) ? Tree.Shared : Tree.SourceOnShared,
    };
}
