using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Registers;

/// <summary>The DR's Register state machines (RFC 7761, 4.4.1). The data itself is encapsulated by the card where it comes in.</summary>
internal sealed class RegisterSender
{
    public static readonly TimeSpan DefaultProbe = TimeSpan.FromSeconds(5);

    private readonly LinkContext link;
    private readonly TimedFacts<SuppressionFact> suppressed;
    private readonly Dictionary<Channel, RegisterPath> paths = [];
    private readonly SourcesByGroup sources = new();

    public RegisterSender(LinkContext link, IEnumerable<SuppressionFact> earlier)
    {
        (this.link, suppressed) = (link, new(link));

        // The answer to a probe may have been missed, so it is sent again once the orders have come.
        foreach (var fact in earlier) suppressed.Set(fact with { IsProbing = false, Due = Instant.Max(fact.Due, link.Now + ProbeTime) });
    }

    public Instant Deadline => suppressed.Deadline;

    public IEnumerable<Fact> Facts => suppressed.All;

    private TimeSpan ProbeTime => link.Settings.Pim[link.Family].RegisterProbe;

    public void Obey(RegisterOrder order, bool removed)
    {
        if (removed || suppressed.Find(order.Channel)?.Path != order.Path) suppressed.Remove(order.Channel);
        if (removed)
        {
            paths.Remove(order.Channel);
            sources.Remove(order.Channel);
            return;
        }

        paths[order.Channel] = order.Path;
        sources.Add(order.Channel);
    }

    /// <summary>One for (*,G) stops each source that the group has now.</summary>
    public void OnRegisterStop(Channel named)
    {
        foreach (var channel in named.Source.IsAny ? sources.Of(named.Group) : [named])
        {
            if (!paths.TryGetValue(channel, out var path) || suppressed.Find(channel) is { IsProbing: false }) continue;
            var wait = link.Settings.Pim[link.Family].RegisterSuppression * (0.5 + link.Random.NextDouble()) - ProbeTime;

            // With a short suppression time the RFC's range reaches below zero, and probes would chase their answers.
            suppressed.Set(new(channel, path, IsProbing: false, link.Now + TimeSpan.FromSeconds(Math.Max(1, wait.TotalSeconds))));
        }
    }

    public void Tick()
    {
        while (suppressed.TakeDue() is { } fact)
        {
            if (fact.IsProbing || !paths.ContainsKey(fact.Channel))
            {
                suppressed.Remove(fact.Channel);
                continue;
            }

            var checksumsWhole = link.Settings.Pim[link.Family].ChecksumsWholeRegister;
            foreach (var rp in fact.Path.To)
            {
                link.Send(Register.Null(fact.Channel).From(fact.Path.From, rp, checksumsWhole), Counter.RegisterSent);
                link.Count(Counter.NullRegisterSent);
            }

            suppressed.Set(fact with { IsProbing = true, Due = link.Now + ProbeTime });
        }
    }
}
