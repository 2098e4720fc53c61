using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;

namespace Fabric.Protocols.Domains;

/// <summary>
/// Moves the streams that go into a tunnel to data MDTs: after one delay it announces a group, and after another it switches.
/// A stream that is no longer ordered returns to the default MDT at once, which every PE is always on.
/// </summary>
internal sealed class MdtSender
{
    /// <summary>MDT_INTERVAL.</summary>
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(60);

    private readonly LinkContext link;
    private readonly TimedFacts<SentMdtFact> sent;
    private readonly HashSet<Channel> ordered = [];
    private readonly Dictionary<Address, int> references = [];

    public MdtSender(LinkContext link, IEnumerable<SentMdtFact> earlier)
    {
        (this.link, sent) = (link, new(link));
        foreach (var fact in earlier)
        {
            // Its order has that long to come again.
            sent.Set(fact with { Due = Instant.Max(fact.Due, link.Now + Options.Delay) });
            if (fact.Group is { } group) references[group] = references.GetValueOrDefault(group) + 1;
        }
    }

    public Instant Deadline => sent.Deadline;

    public IEnumerable<Fact> Facts => sent.All;

    private DomainFamily Options => link.Settings.Domain?.Families[link.Family] ?? new();

    public void Reconfigure()
    {
        foreach (var fact in sent.All.Where(fact => fact.Group is { } group && Options.Pool?.Contains(group) is not true).ToList())
        {
            Drop(fact.Channel);
            if (ordered.Contains(fact.Channel)) Begin(fact.Channel);
        }
    }

    public void Obey(Channel stream, bool removed)
    {
        if (removed && ordered.Remove(stream)) Drop(stream);
        else if (!removed && ordered.Add(stream) && sent.Find(stream) is null) Begin(stream);
    }

    public void Tick(bool announcesAll)
    {
        HashSet<Channel> due = announcesAll ? [.. sent.All.Select(fact => fact.Channel)] : [];
        while (sent.TakeDue() is { } fact)
        {
            if (!ordered.Contains(fact.Channel)) Drop(fact.Channel);
            else if (fact.Group is null) sent.Set(fact with { Group = Allot(fact.Channel), Due = link.Now + Options.Delay });
            else sent.Set(fact with { Switched = Instant.Min(fact.Switched, link.Now), Due = link.Now + Interval });
            due.Add(fact.Channel);
        }

        var joins = from stream in due.Order() let to = sent.Find(stream)?.Group where to is not null select new MdtJoin(stream, to.Value);
        foreach (var datagram in MdtJoin.From(link.Address, joins, link.Mtu)) link.Send(datagram, Counter.MdtJoinSent);
    }

    private void Begin(Channel stream) => sent.Set(new(link.Name, stream, null, link.Now + Options.Delay, Instant.Never));

    private void Drop(Channel stream)
    {
        if (sent.Find(stream)?.Group is { } group && --references[group] == 0) references.Remove(group);
        sent.Remove(stream);
    }

    /// <summary>The least used group, and of those the lowest.</summary>
    private Address? Allot(Channel stream)
    {
        if (Options.Pool is not { } pool) return null;
        var (best, least) = (pool.Address, int.MaxValue);
        for (var group = pool.Address; least > 0 && pool.Contains(group); group = group.Plus(1))
        {
            if (references.GetValueOrDefault(group) is var count && count < least) (best, least) = (group, count);
        }

        references[best] = least + 1;
        if (least > 0 && Options.LogsReuse)
            link.Notify("data-group-reuse", $"{best} carries {least + 1} streams of {link.Settings.Vpn}, now with {stream}");
        return best;
    }
}
