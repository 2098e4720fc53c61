using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Pim.Sparse;

/// <summary>The (S,G) macros of RFC 7761, 4.1.5, that need no shared tree. They are all that a source-specific entry has (4.8).</summary>
internal sealed class SourceTree
{
    private readonly EntryDraft draft;

    public SourceTree(EntryDraft draft, TreeProtocol protocol)
    {
        this.draft = draft;
        var wanted = new List<Downstream>(draft.Facts.Length);
        foreach (var fact in draft.Facts)
        {
            if (fact is JoinFact join && draft.LinkOf(join.Interface) is { RunsPim: true })
            {
                wanted.Add(new(join.Interface, protocol, join.Since));
            }
            else if (fact is MemberFact { IsExcluded: false } source && Serves(draft, draft.Facts, source.Interface))
            {
                wanted.Add(new(source.Interface, draft.Members, source.Since));
            }
        }

        // The winner for a source serves the link's members of the whole group too. The RFC leaves them to the loser, whose
        // Prune(S,G,rpt) can take away the Join that the winner forwards for, and then the two take turns for ever.
        foreach (var fact in protocol is TreeProtocol.PimSm ? draft.GroupFacts : [])
        {
            if (fact is not MemberFact(var name, _, var since) || EntryDraft.AssertOn(draft.Facts, name) is not { Rival: null }) continue;
            if (!draft.Excludes(name) && draft.LinkOf(name) is not null) wanted.Add(new(name, protocol, since));
        }

        Wanted = Olist.Of(wanted);
        Path = draft.PathToSource();
    }

    public ReversePath? Path { get; }

    /// <summary>joins(S,G) (+) pim_include(S,G).</summary>
    public Olist Wanted { get; }

    /// <summary>DirectlyConnected(S).</summary>
    public bool IsLocal => Path is { Gateway: null };

    /// <summary>Whether a link's members are this router's to serve: as its DR, or as the winner of the tree's Asserts.</summary>
    public static bool Serves(EntryDraft draft, TreeFact[] facts, InterfaceName name) =>
        draft.LinkOf(name) is { } link && (link.ServesMembers || EntryDraft.AssertOn(facts, name) is { Rival: null });

    /// <summary>A list (-) lost_assert(S,G).</summary>
    public Olist Unbeaten(Olist some) => some.Except<AssertFact>(draft.Facts, IsLost);

    public void Join()
    {
        if (Path?.Prime is not { } neighbor) return;
        draft.Give(new UpstreamJoinOrder(Path.Interface, draft.Channel, neighbor)
        {
            FollowsAssert = neighbor != Path.Neighbor,
            Vector = Path.Vector,
        });
    }

    public void DeriveAlone()
    {
        if (Wanted.IsEmpty) return;
        draft.List(Wanted.Since);
        var olist = draft.IsSourcePermitted ? Unbeaten(Wanted) : default;
        (draft.Upstream, draft.Downstreams, draft.Flags) = (Path, olist, IsLocal ? EntryFlags.Loc : EntryFlags.None);
        draft.TracksAsserts = name => Wanted.Contains(name) || (!olist.IsEmpty && name == Path?.Interface);
        if (Path is null || olist.IsEmpty) return;

        draft.WantsBy = name => name == Path.Interface;

        // Members on the upstream link itself need the Join, and no copy.
        Join();
        var outgoing = olist.Without(Path.Interface).Names;
        if (outgoing.Count > 0) draft.Give(new ForwardingOrder(Path.Interface, draft.Channel, outgoing));
        foreach (var name in outgoing) draft.Claim(name, Path.Route, isRpTree: false);
    }

    private bool IsLost(AssertFact assert) => assert.Interface != Path?.Interface && draft.LinkOf(assert.Interface) is { } link
        && assert.Rival?.Beats(AssertMetric.Of(Path?.Route, isRpTree: false, link.Address)) is true;
}
