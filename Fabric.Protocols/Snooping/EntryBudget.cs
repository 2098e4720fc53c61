namespace Fabric.Protocols.Snooping;

/// <summary>The entries of all bridges of a switch, against its limits. Each bridge's snooper may call it from its own thread.</summary>
internal sealed class EntryBudget
{
    private readonly Dictionary<(InterfaceName Bridge, Family Family), (int Entries, bool IsMulticastVlan)> held = [];
    private readonly Dictionary<Family, (long All, long InMulticastVlans)> totals = [];
    private readonly Episode refusals = new();

    /// <summary>
    /// Notes how many entries a bridge has. With <paramref name="ifRoom"/> it is false, and does not, if that passes a limit.
    /// </summary>
    public bool Set(InterfaceName bridge, Family family, SnoopingSettings settings, int entries, bool ifRoom = false)
    {
        var isMulticastVlan = bridge.IsVlan && settings.MulticastVlans.ContainsKey(bridge.Index);
        lock (held)
        {
            var ((all, some), old) = (totals.GetValueOrDefault(family), held.GetValueOrDefault((bridge, family)));
            (all, some) = (all + entries - old.Entries, some + (isMulticastVlan ? entries : 0) - (old.IsMulticastVlan ? old.Entries : 0));
            var narrower = settings.MulticastVlanEntryLimit ?? MulticastVlanCommands.DefaultEntryLimit(family);
            if (ifRoom && (all > settings.EntryLimit || (isMulticastVlan && some > narrower))) return false;
            (totals[family], held[(bridge, family)]) = ((all, some), (entries, isMulticastVlan));
            return true;
        }
    }

    public void Release(InterfaceName bridge, Family family) => Set(bridge, family, RouterSettings.Default.Snooping[family], 0);

    /// <inheritdoc cref="Episode.Begins"/>
    public bool BeginsEpisode(Instant now)
    {
        lock (held) return refusals.Begins(now);
    }
}

/// <summary>A run of refusals, which is worth one log line.</summary>
internal sealed class Episode
{
    /// <summary>Longer than a query interval, since the refused hosts ask again at each query.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromMinutes(10);

    private Instant? ends;

    /// <summary>Notes a refusal, and returns whether it is the first for a while.</summary>
    public bool Begins(Instant now)
    {
        var isFirst = ends is null || now >= ends;
        ends = now + Quiet;
        return isFirst;
    }
}
