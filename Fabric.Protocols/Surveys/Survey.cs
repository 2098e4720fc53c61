using Fabric.Protocols.Commands;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Routing;

namespace Fabric.Protocols.Surveys;

/// <summary>
/// What a display needs of a few entries. Any other display is given a copy of every fact; this one gets <see cref="Findings"/>,
/// and of the facts only those of the links.
/// </summary>
internal abstract record Survey(Family Family)
{
    /// <summary>The one group that it is about, so that only that group's shards are asked; null for all.</summary>
    public virtual Address? Group => null;

    /// <summary>The snooped bridges that it is about.</summary>
    public IReadOnlyList<InterfaceName> Bridges { get; init; } = [];

    /// <summary>If set, the counters are read twice, this far apart, and those of the links and of drops as well.</summary>
    public TimeSpan? Watch { get; init; }

    /// <summary>One shard's share. It runs on that shard.</summary>
    public abstract Found Pick<TSlot>(IEntryIndex<TSlot> index, EntryHistory history) where TSlot : EntrySlot;

    /// <summary>The forwarders' entries whose counters it needs, given all that the shards have found.</summary>
    public abstract IEnumerable<(InterfaceName Incoming, Channel Channel)> ToCount(Found found, Topology topology);

    public virtual Found Merge(IReadOnlyList<Found> shares) =>
        new([.. shares.SelectMany(share => share.Slots).OrderBy(slot => (slot.Bridge, slot.Channel))])
        {
            Matched = shares.Sum(share => share.Matched),
            Total = shares.Sum(share => share.Total),
            History = [.. shares.SelectMany(share => share.History).OrderBy(change => change.At)],
        };
}

/// <summary>An entry with its facts: a routed one, or one of a bridge.</summary>
internal sealed record SlotCopy(InterfaceName Bridge, Channel Channel, RouteEntry? Entry, TreeFact[] Facts)
{
    public static SlotCopy Of(EntrySlot slot) =>
        new(slot.Entry?.Bridge ?? InterfaceName.None, slot.Channel, slot.Entry, slot.Facts);

    public IEnumerable<T> Giving<T>() => (Entry?.Items ?? []).OfType<T>();

    public IEnumerable<T> FactsOn<T>(InterfaceName name) where T : TreeFact => Facts.OfType<T>().Where(fact => fact.Key.Interface == name);
}

/// <summary>What shards have answered.</summary>
internal sealed record Found(IReadOnlyList<SlotCopy> Slots)
{
    /// <summary>Of a search, how many entries it looked at, and how many of those matched.</summary>
    public int Total { get; init; }

    /// <inheritdoc cref="Total"/>
    public int Matched { get; init; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<EntryChanged> History { get; init; } = [];
}

/// <summary>The line cards' readings at one moment.</summary>
internal sealed record Sample(Instant At, ItemTable<Reading> Readings);

/// <summary>A survey's result.</summary>
/// <param name="Found">The entries.</param>
/// <param name="Chassis">The public network's settings, which have the bridges of every instance.</param>
/// <param name="Samples">None, one, or with <see cref="Survey.Watch"/> two.</param>
internal sealed record Findings(Found Found, RouterSettings Chassis, IReadOnlyList<Sample> Samples);

internal static class SurveyedDisplays
{
    /// <summary>The same display, given <see cref="RouterState.Findings"/> in the place of the whole table.</summary>
    public static Verb Surveying(this Verb display, Func<Invocation, Survey> survey) =>
        display with { Run = typed => display.Run(typed) with { Survey = survey(typed) } };

    /// <summary>Without a survey, nothing was found.</summary>
    public static Findings Surveyed(this RouterState state) => state.Findings ?? new(new([]), state.Settings, [new(state.Now, new())]);
}
