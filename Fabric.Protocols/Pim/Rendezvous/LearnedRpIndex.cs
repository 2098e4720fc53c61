namespace Fabric.Protocols.Pim.Rendezvous;

/// <summary>Chooses among the learned RPs (RFC 7761, 4.7.1), with one look-up for each prefix length that is in use. Immutable.</summary>
internal sealed class LearnedRpIndex
{
    private readonly ScopeZone global;
    private readonly ScopeZone[] zones;
    private readonly Dictionary<(bool IsAutoRp, ScopeZone Zone, Prefix Groups), LearnedRp[]> ranges;
    private readonly int[] bootstrapLengths;
    private readonly int[] autoRpLengths;
    private readonly bool matchesLongest;

    /// <param name="family">Theirs.</param>
    /// <param name="learned">In any order.</param>
    /// <param name="matchesLongest">False for RFC 2362, where every range that has the group competes by priority and hash.</param>
    public LearnedRpIndex(Family family, ValueList<LearnedRp> learned, bool matchesLongest)
    {
        (global, this.matchesLongest) = (ScopeZone.Global(family), matchesLongest);
        zones = [.. learned.Select(rp => rp.Zone).Where(zone => !zone.IsGlobal).Distinct().OrderByDescending(zone => zone.Range.Length)];

        // A mapping agent has weighed the announcements, and may have refused some.
        var autoRp = learned.Any(rp => rp.Origin is RpOrigin.Discovery) ? RpOrigin.Discovery : RpOrigin.Announcement;
        ranges = learned.Where(rp => rp.Origin is RpOrigin.Bootstrap || rp.Origin == autoRp)
            .GroupBy(rp => (rp.Origin == autoRp, rp.Zone, rp.Groups)).ToDictionary(range => range.Key, range => range.ToArray());
        (bootstrapLengths, autoRpLengths) = (Lengths(isAutoRp: false), Lengths(isAutoRp: true));
    }

    /// <summary>RFC 7761, 4.7.2.</summary>
    public static uint Hash(Address group, int maskLength, Address rp) =>
        (1103515245 * ((1103515245 * Digest(group.Masked(maskLength)) + 12345) ^ Digest(rp)) + 12345) & int.MaxValue;

    /// <summary>Only the narrowest zone that has the group is asked. The BSR wins over Auto-RP unless its range is wider.</summary>
    public LearnedRp? Find(Address group)
    {
        var zone = ZoneOf(group);
        var (bootstrap, autoRp) = (FromBootstrap(group, zone), FromAutoRp(group, zone));
        return bootstrap is null || autoRp?.Groups.Length > bootstrap.Value.Groups.Length ? autoRp : bootstrap;
    }

    private static uint Digest(Address address) => address.Family is Family.IPv4
        ? (uint)address.Low
        : (uint)(address.High >> 32 ^ address.High ^ address.Low >> 32 ^ address.Low);

    private static (int, uint, Address) Rank(LearnedRp rp, Address group) => (-rp.Priority, Hash(group, rp.HashLength, rp.Rp), rp.Rp);

    private int[] Lengths(bool isAutoRp) =>
        [.. ranges.Keys.Where(key => key.IsAutoRp == isAutoRp).Select(key => key.Groups.Length).Distinct().OrderDescending()];

    private ScopeZone ZoneOf(Address group)
    {
        foreach (var zone in zones)
        {
            if (zone.Contains(Prefix.Host(group))) return zone;
        }

        return global;
    }

    private LearnedRp? FromBootstrap(Address group, ScopeZone zone)
    {
        LearnedRp? best = null;
        foreach (var length in bootstrapLengths)
        {
            if (!ranges.TryGetValue((false, zone, new(group.Masked(length), length)), out var rps)) continue;
            foreach (var rp in rps)
            {
                if (best is not { } other || Rank(rp, group).CompareTo(Rank(other, group)) > 0) best = rp;
            }

            if (matchesLongest) break;
        }

        return best;
    }

    /// <summary>The highest address of the longest match, unless that range is a negative one.</summary>
    private LearnedRp? FromAutoRp(Address group, ScopeZone zone)
    {
        foreach (var length in autoRpLengths)
        {
            if (!ranges.TryGetValue((true, zone, new(group.Masked(length), length)), out var rps)) continue;
            return Array.Exists(rps, rp => rp.IsNegative) ? null : rps.MaxBy(rp => rp.Rp);
        }

        return null;
    }
}
