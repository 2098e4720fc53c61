using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Pim.Asserts;
using Fabric.Protocols.Pim.Registers;

namespace Fabric.Protocols.Pim.Sparse;

/// <summary>
/// A sparse-mode (S,G): which tree it comes by, whom it is joined to and pruned from, and its Registers (RFC 7761, 4.1.5, 4.2 and 4.4).
/// Where the RFC acts on a packet's arrival, these rules read a <see cref="FlowFact"/>.
/// </summary>
internal sealed class SparseRules
{
    private readonly EntryDraft draft;
    private readonly SharedTree shared;
    private readonly SourceTree source;
    private readonly RegisteredFact? registered;
    private readonly CachedSaFact? announced;
    private readonly Olist fromShared;
    private readonly Olist inheritedOlist;
    private readonly Olist rptOlist;
    private readonly bool switches;
    private readonly bool isJoinDesired;
    private readonly bool isOnSpt;
    private readonly bool wasOnSpt;

    public SparseRules(EntryDraft draft)
    {
        (this.draft, shared, source) = (draft, new(draft, draft.GroupFacts), new(draft, TreeProtocol.PimSm));
        if (!draft.IsSourcePermitted) return;
        var facts = draft.Facts;
        registered = facts.OfType<RegisteredFact>().FirstOrDefault(IsForThisRp);
        announced = shared.IsRoot ? CachedSaFact.Best(facts) : null;
        switches = SwitchesToSpt();

        var members = shared.Members.Except(draft.Excludes);
        fromShared = (shared.Joins.Except<RptPruneFact>(facts, _ => true) + members).As(TreeProtocol.PimSm);
        rptOlist = fromShared.Except<AssertFact>(facts, assert => assert.Rival is not null && assert.Interface != shared.Path?.Interface);
        inheritedOlist = source.Unbeaten(source.Wanted + fromShared.Except(name => source.Wanted.Contains(name)));

        var isFlowing = !draft.FlowingSince.IsNever;
        var comesBySpt = draft.HasFlowOn(source.Path?.Interface);
        wasOnSpt = isFlowing && draft.Recall<SptFact>() is { } spt && (switches || !spt.PolicySwitched);
        var reachesMembers = (ComesByRpt || comesBySpt) && !members.IsEmpty;
        var isKeptAlive = (source.IsLocal && comesBySpt) || wasOnSpt || announced is not null
            || (switches && (registered is not null || reachesMembers));
        isJoinDesired = !source.Unbeaten(source.Wanted).IsEmpty || (isKeptAlive && !inheritedOlist.IsEmpty);

        // Update_SPTbit (4.2.2).
        isOnSpt = isJoinDesired && comesBySpt && source.Path is { } path
            && (wasOnSpt || source.IsLocal || path.Interface != shared.Path?.Interface || rptOlist.IsEmpty
                || (path.Prime is not null && path.Prime == shared.Path.Prime) || path.AssertWinner is not null);
    }

    /// <summary>Whether packets are coming down the shared tree, or in Registers.</summary>
    private bool ComesByRpt => shared.IsRoot ? registered is not null : draft.HasFlowOn(shared.Path?.Interface);

    /// <summary>Whether this router is the DR of a source that is sending.</summary>
    private bool IsOwnSource => source.Path is { Gateway: null, Interface: var name } && draft.HasFlowOn(name)
        && draft.LinkOf(name) is { ServesMembers: true };

    public void Derive()
    {
        draft.List(source.Wanted.Since);
        draft.Upstream = source.Path;
        if (!draft.IsSourcePermitted) return;
        draft.TracksAsserts = name => source.Wanted.Contains(name) || fromShared.Contains(name) || shared.IsJoinedBy(name)
            || (isJoinDesired && name == source.Path?.Interface);
        draft.WantsBy = name => (isJoinDesired && name == source.Path?.Interface)
            || (!isOnSpt && name == shared.Path?.Interface && !rptOlist.Without(name).IsEmpty);
        if (isJoinDesired) source.Join();
        if (isOnSpt || (wasOnSpt && isJoinDesired)) draft.Give(new SptFact(draft.Channel, switches));
        PruneSharedTree();

        // The forwarder is ready for the source's tree before its first packet, unless the shared tree has a stream that must not break.
        if (isOnSpt || source.IsLocal || (isJoinDesired && (!ComesByRpt || source.Path?.Interface == shared.Path?.Interface)))
        {
            ForwardSourceTree();
        }
        else if (ComesByRpt)
        {
            ForwardSharedTree();
        }

        ClaimLinks();
        MeetMsdp();

        // Only data that comes after the next Join may set the SPTbit again. Otherwise two routers can flip each other's without end.
        if (draft.HasFlowOn(source.Path?.Interface) && source.Path is { } left) draft.DropUnlessForwarded(left.Interface, Tracking.Anew);

        if (registered is not null)
        {
            draft.List(registered.Since);
            draft.TakesRegisters = !isOnSpt && !IsOwnSource && !(switches && inheritedOlist.IsEmpty);
        }

        foreach (var prune in draft.Facts.OfType<RptPruneFact>().Where(prune => shared.Joins.Contains(prune.Interface)))
        {
            draft.List(prune.Since);
            draft.Flags |= EntryFlags.Rpt;
        }
    }

    /// <summary>SwitchToSptDesired. A stream that has passed its rate stays on its source's tree when it slows down.</summary>
    private bool SwitchesToSpt() => SptRule.For(draft.Settings, draft.Channel.Group) is var rule && !rule.IsByRate
        ? rule.Kbps is SptRule.AtOnce
        : registered?.Kbps > rule.Kbps || draft.Recall<SptFact>() is { PolicySwitched: true }
            || draft.Facts.Any(fact => fact is FlowFact flow && flow.Kbps > rule.Kbps);

    /// <summary>A member of an Anycast-RP gets its copies at its own address.</summary>
    private bool IsForThisRp(RegisteredFact fact) =>
        shared.IsRoot && draft.Rp is { } rp && (fact.Rp == rp || AnycastRp.HasMember(draft.Settings, rp, fact.Rp));

    /// <summary>An RP announces its own sources, and joins those of other RPs for its receivers (RFC 3618, 3).</summary>
    private void MeetMsdp()
    {
        var isOwn = shared.IsRoot && (registered is not null || IsOwnSource);
        if (isOwn && MsdpRules.Originates(draft)) draft.Flags |= EntryFlags.ToMsdp;
        if (isOwn || announced is null || !isJoinDesired) return;
        draft.List(Instant.Max(announced.Since, inheritedOlist.Since));
        draft.Flags |= EntryFlags.Msdp;
        if (!announced.HadData || isOnSpt || rptOlist.IsEmpty) return;
        draft.Give(new ForwardingOrder(InterfaceName.RegisterTunnel, draft.Channel, rptOlist.Names));
        draft.Give(new SaDeliveryOrder(announced.Peer, draft.Channel));
    }

    /// <summary>PruneDesired(S,G,rpt), and the periodic rule for an Assert on the way to the RP (4.5.6 and 4.5.7).</summary>
    private void PruneSharedTree()
    {
        if (!shared.IsJoinDesired || shared.Path is not { Prime: { } neighbor, Interface: var name }) return;
        var comesFromAnother = isOnSpt
            ? (name, neighbor) != (source.Path?.Interface, source.Path?.Prime)
            : EntryDraft.AssertOn(draft.Facts, name)?.Rival is { } winner && winner.Address != neighbor;
        if (rptOlist.IsEmpty || comesFromAnother) draft.Give(new RptPruneOrder(name, draft.Channel));
    }

    /// <summary>Another router's data calls for an Assert even if none has reached this router by its own tree (4.2).</summary>
    private void ClaimLinks()
    {
        if ((isOnSpt ? source.Path : shared.Path) is not { } path) return;
        foreach (var (name, _, _) in (isOnSpt ? inheritedOlist : rptOlist).Without(path.Interface).All)
        {
            if (isOnSpt || draft.HasFlowOn(name)) draft.Claim(name, path.Route, isRpTree: !isOnSpt);
        }
    }

    private void ForwardSourceTree()
    {
        draft.Downstreams = inheritedOlist;
        if (source.Path is not { Interface: var incoming }) return;
        var (flowSince, path) = (draft.FlowOn(incoming), RegisterPath(incoming));
        if (flowSince.IsNever && !isJoinDesired) return;

        var isRegistering = path is not null && !draft.Facts.Any(fact => fact is SuppressionFact stopped && stopped.Path == path);
        var outgoing = inheritedOlist.Without(incoming).Names;
        var registers = isRegistering ? path : null;
        draft.Give(new ForwardingOrder(incoming, draft.Channel, outgoing) { Tracking = Tracking.Keepalive, Registers = registers });
        draft.List(draft.FlowingSince);
        draft.Flags |= (isOnSpt ? EntryFlags.Spt : 0) | (source.IsLocal ? EntryFlags.Loc : 0) | (flowSince.IsNever ? 0 : EntryFlags.Act);
        if (path is not null && !flowSince.IsNever)
        {
            draft.Give(new RegisterOrder(draft.Channel, path));
            if (isRegistering) draft.Downstreams += Olist.Of([new(InterfaceName.RegisterTunnel, TreeProtocol.PimSm, flowSince)]);
        }
    }

    private void ForwardSharedTree()
    {
        if (shared.Path is not { Interface: var incoming }) return;

        // An RP that stays on the shared tree does not stop Registers, so it needs an entry to drop them by.
        if (rptOlist.IsEmpty && !isJoinDesired && (switches || !shared.IsRoot)) return;
        var outgoing = rptOlist.Without(incoming).Names;
        draft.Give(new ForwardingOrder(incoming, draft.Channel, outgoing)
        {
            Tracking = shared.IsRoot ? Tracking.None : Tracking.Keepalive,
            AwaitsSpt = isJoinDesired,
        });
        draft.List(draft.FlowOn(incoming));
        (draft.Upstream, draft.Downstreams) = (shared.Path, rptOlist);
        draft.Flags |= EntryFlags.Act | (isJoinDesired ? EntryFlags.Swt : 0);
    }

    /// <summary>An RP that is its source's DR registers with itself, which brings the first packet to the card that has MSDP.</summary>
    private RegisterPath? PathToSelf(Address rp) =>
        draft.Topology.Msdp.EncapsulatesData && MsdpRules.Originates(draft) ? new(rp, [rp]) : null;

    /// <summary>Null unless this router is the source's DR and has someone to register it with.</summary>
    private RegisterPath? RegisterPath(InterfaceName incoming)
    {
        if (!source.IsLocal || draft.Rp is not { } rp || draft.LinkOf(incoming) is not { ServesMembers: true }) return null;
        if (shared.IsRoot) return AnycastRp.PathToOthers(draft.Settings, rp) ?? PathToSelf(rp);
        var (group, routing) = (draft.Channel.Group, draft.Settings.Routing[rp.Family]);
        if (draft.Topology.RpfRouteTo(rp)?.Hops.Any(hop => routing.IsBoundary(hop.Interface, group)) is true) return null;

        // The RP's answer must find its way back, so the address is one of the source's own subnet if there is one.
        var from = draft.Topology.Links[incoming].Addresses.Where(own => own.Family == rp.Family && !own.Address.IsLinkLocal)
            .OrderBy(own => !own.Contains(draft.Channel.Source)).Select(own => (Address?)own.Address).FirstOrDefault();
        return from is { } address ? new(address, [rp]) : null;
    }
}
