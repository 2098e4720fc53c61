namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>How a group's trees are built.</summary>
internal enum TreeMode : byte
{
    SourceSpecific,
    Sparse,
    Dense,
    Bidir,

    /// <summary>By IGMP or MLD alone (RFC 4605).</summary>
    Proxied,

    /// <summary>Within one bridge, by snooping.</summary>
    Bridged,
}

/// <summary>A group's mode, and its RP if the mode has one and one is known.</summary>
internal readonly record struct GroupMapping(TreeMode Mode, Address? Rp = null)
{
    /// <summary>Whether the (*,G) speaks for the group's sources too.</summary>
    public bool MergesSources => Mode is TreeMode.Bidir or TreeMode.Proxied;
}

/// <summary>One family's mapping from groups to modes and RPs (RFC 7761, 4.7). Immutable.</summary>
internal sealed class RpMap
{
    private readonly RouterSettings settings;
    private readonly RendezvousSettings own;
    private readonly LearnedRpIndex index;
    private readonly StaticRp[] statics;
    private readonly Address[] bidirRps;

    public RpMap(Family family, RouterSettings settings, ValueList<LearnedRp> learned)
    {
        (this.settings, own, Learned) = (settings, settings.Pim[family].Rendezvous, learned);
        index = new(family, learned, matchesLongest: !own.MapsAsRfc2362);
        statics = [.. own.StaticRps.Where(rp => !rp.IsBidir || own.IsBidirEnabled).OrderByDescending(rp => (rp.IsPreferred, rp.Address))];

        // The configured ones come first, so that nothing that is learned can push them past the limit.
        var heard = learned.Where(rp => rp.IsBidir && own.IsBidirEnabled).Select(rp => rp.Rp).Order();
        bidirRps = [.. statics.Where(rp => rp.IsBidir).Select(rp => rp.Address).Order().Union(heard).Take(RendezvousLimits.ElectedRps)];
    }

    public static PerFamily<RpMap> Empty { get; } =
        new(new(Family.IPv4, RouterSettings.Default, []), new(Family.IPv6, RouterSettings.Default, []));

    public ValueList<LearnedRp> Learned { get; }

    /// <summary>Every RP that needs a DF on each link, lowest first.</summary>
    public IEnumerable<Address> BidirRps => bidirRps.Order();

    /// <summary>The RP that an IPv6 group names in its own address (RFC 3956, 4), if it names a valid one.</summary>
    public static Address? EmbeddedIn(Address group)
    {
        var (id, length) = (group.High >> 40 & 0xF, (int)(group.High >> 32 & 0xFF));
        if (group.High >> 52 != 0xFF7 || length is 0 or > 64 || id == 0) return null;
        var rp = new Address((group.High << 32 | group.Low >> 32) & ulong.MaxValue << 64 - length, id);
        return LearnedRp.IsReachable(rp) && rp.High >> 48 != 0 ? rp : null;
    }

    public GroupMapping Find(Address group)
    {
        if (settings.Membership[group.Family].IsProxy) return new(TreeMode.Proxied);
        if (settings.IsDense(group)) return new(TreeMode.Dense);
        if (settings.IsSourceSpecific(group)) return new(TreeMode.SourceSpecific);
        if (FindEmbedded(group) is { } embedded) return new(TreeMode.Sparse, embedded);
        var configured = FindStatic(group);
        if (configured is not { IsPreferred: true } && FindLearned(group) is { } learned) return To(learned.Rp, learned.IsBidir);
        return configured is null ? new(TreeMode.Sparse) : To(configured.Address, configured.IsBidir);
    }

    public Address? FindEmbedded(Address group) =>
        EmbeddedIn(group) is { } rp && own.UsesEmbeddedRps && settings.Permits(own.EmbeddedRpPolicy, group) ? rp : null;

    /// <summary>Of those whose ACL permits the group, a preferred one, and then the highest.</summary>
    public StaticRp? FindStatic(Address group)
    {
        foreach (var rp in statics)
        {
            if (settings.Permits(rp.GroupPolicy, group)) return rp;
        }

        return null;
    }

    public LearnedRp? FindLearned(Address group) => index.Find(group);

    /// <summary>Whether a bidirectional RP is within the limit on their number. The others have DFs, and forward nothing.</summary>
    public bool Forwards(Address rp) => Array.IndexOf(bidirRps, rp) is >= 0 and var place && place < own.BidirRpLimit;

    /// <summary>A router without BIDIR-PIM must neither pass over a bidirectional range nor run it as sparse (RFC 5059, 3.6).</summary>
    private GroupMapping To(Address rp, bool isBidir) =>
        !isBidir ? new(TreeMode.Sparse, rp)
        : own.IsBidirEnabled ? new(TreeMode.Bidir, Forwards(rp) ? rp : null)
        : new(TreeMode.Sparse);
}
