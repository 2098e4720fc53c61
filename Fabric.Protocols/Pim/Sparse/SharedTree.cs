using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Pim.Sparse;

/// <summary>The (*,G) macros of RFC 7761, 4.1.5. The group's own entry is derived from them, and its sources inherit them.</summary>
internal sealed class SharedTree
{
    private readonly EntryDraft draft;
    private readonly TreeFact[] facts;
    private readonly Olist wanted;

    /// <param name="draft">The entry of the group, or of one of its sources.</param>
    /// <param name="facts">The facts about the (*,G).</param>
    public SharedTree(EntryDraft draft, TreeFact[] facts)
    {
        (this.draft, this.facts) = (draft, facts);
        if (draft.Rp is { } rp)
        {
            IsRoot = draft.Topology.OwnAddresses.Contains(rp);
            Path = IsRoot
                ? ReversePath.By(InterfaceName.RegisterTunnel, rp)
                : draft.Contested(draft.Topology.ReversePathToRouter(rp, draft.Channel.Group), facts);
        }

        var (joins, members) = (new List<Downstream>(), new List<Downstream>());
        foreach (var fact in facts)
        {
            if (fact is JoinFact join && join.Rp == draft.Rp && draft.LinkOf(join.Interface) is { RunsPim: true })
            {
                joins.Add(new(join.Interface, TreeProtocol.PimSm, join.Since));
            }
            else if (fact is MemberFact group && SourceTree.Serves(draft, facts, group.Interface))
            {
                members.Add(new(group.Interface, draft.Members, group.Since));
            }
        }

        (Joins, Members) = (Olist.Of(joins), Olist.Of(members));
        wanted = Joins + Members;
        (Joins, Members) = (Joins.Except<AssertFact>(facts, IsLost), Members.Except<AssertFact>(facts, IsLost));
    }

    /// <summary>I_am_RP(G).</summary>
    public bool IsRoot { get; }

    /// <summary>Toward the RP; at the RP, the register tunnel.</summary>
    public ReversePath? Path { get; }

    /// <summary>joins(*,G) (-) lost_assert(*,G).</summary>
    public Olist Joins { get; }

    /// <summary>pim_include(*,G).</summary>
    public Olist Members { get; }

    public bool IsJoinDesired => !Joins.IsEmpty || !Members.IsEmpty;

    public bool IsJoinedBy(InterfaceName name) => IsJoinDesired && name == Path?.Interface;

    public void Derive()
    {
        if (wanted.IsEmpty) return;
        draft.List(wanted.Since);
        draft.TracksAsserts = name => wanted.Contains(name) || IsJoinedBy(name);
        (draft.Upstream, draft.Downstreams) = (Path, Joins + Members);
        if (IsJoinDesired && Path?.Prime is { } neighbor)
        {
            draft.Give(new UpstreamJoinOrder(Path.Interface, draft.Channel, neighbor)
            {
                Rp = draft.Rp.GetValueOrDefault(),
                FollowsAssert = neighbor != Path.Neighbor,
            });
        }

        if (Path is null) return;
        foreach (var (name, _, _) in draft.Downstreams.Without(Path.Interface).All)
        {
            if (EntryDraft.AssertOn(facts, name) is not null) draft.Claim(name, Path.Route, isRpTree: true);
        }
    }

    private bool IsLost(AssertFact assert) => assert.Interface != Path?.Interface && draft.LinkOf(assert.Interface) is { } link
        && assert.Rival?.Beats(AssertMetric.Of(Path?.Route, isRpTree: true, link.Address)) is true
        && !(assert.Named == draft.Channel.Source && draft.Recall<SptFact>() is not null);
}
