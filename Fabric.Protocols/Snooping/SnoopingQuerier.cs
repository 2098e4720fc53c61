using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping;

/// <summary>The queries of a switch's own. As a querier it yields to a lower address, and without an address to any.</summary>
/// <param name="bridge">Where it runs.</param>
/// <param name="known">The querier that an earlier snooper knew of.</param>
/// <param name="onSent">Told of each query, and where it went.</param>
internal sealed class SnoopingQuerier(BridgeContext bridge, Address? known, Action<Attachment[], Query> onSent)
{
    /// <summary>The forwarders are still being told of the ports when a snooper starts.</summary>
    private static readonly TimeSpan FirstQueryDelay = TimeSpan.FromSeconds(1);

    /// <summary>The far end of a cable may come up later than this one, and miss the first query.</summary>
    private static readonly TimeSpan WelcomeRepeatDelay = TimeSpan.FromSeconds(2);

    private readonly Queue<(Instant Due, IReadOnlyList<InterfaceName> Ports)> welcomed = [];
    private (Heard Heard, Query Query)? last;
    private Instant knownUntil = known is null ? Instant.Never : bridge.Now + bridge.Options.Membership.OtherQuerierPresentInterval;
    private Instant due = Instant.Never;
    private int startupQueriesLeft;

    public Instant Deadline => Instant.Min(Instant.Min(due, knownUntil), NextWelcome);

    public bool IsQuerying { get; private set; }

    /// <summary>Where the general queries come from, or no address if that is not known.</summary>
    public Address Address => IsQuerying ? Source : known ?? Address.Any(bridge.Family);

    private Instant NextWelcome => welcomed.TryPeek(out var next) ? next.Due : Instant.Never;

    private MembershipOptions Options => bridge.Options.Membership;

    private Address Source => bridge.Options.Own.GeneralQuerySource ?? bridge.DefaultSource;

    public void Reconfigure()
    {
        if (!bridge.Options.Own.IsQuerier) (due, IsQuerying) = (Instant.Never, false);
        else if (due.IsNever) (due, IsQuerying, startupQueriesLeft) = (bridge.Now + FirstQueryDelay, true, Options.StartupQueryCount);
        else if (IsQuerying) due = Instant.Min(due, bridge.Now + Options.QueryInterval);
    }

    public void OnGeneralQuery(Heard heard, Query query)
    {
        var sender = heard.Datagram.Source;
        if (sender.IsAny) return;
        var its = Options.Under(new(bridge.Name, sender, IsLocal: false, default, query.Robustness, query.Interval));
        (known, knownUntil, last) = (sender, bridge.Now + its.OtherQuerierPresentInterval, (heard, query));
        if (bridge.Options.Own.IsQuerier && (Source.IsAny || Querier.Beats(sender, Source)))
            (due, IsQuerying, startupQueriesLeft) = (knownUntil, false, 0);
    }

    /// <summary>
    /// A port's members are forgotten when it goes down, so they are asked as soon as it is back. The querier's own last query is
    /// repeated for that: one from another address could upset the election.
    /// </summary>
    public void Welcome(IReadOnlyList<InterfaceName> ports)
    {
        AskAgain(ports);
        welcomed.Enqueue((bridge.Now + WelcomeRepeatDelay, ports));
    }

    /// <summary>Asks one port for the last members of a group.</summary>
    public void AskAt(Attachment at, Query query) =>
        Send(query, bridge.Options.Own.SpecialQuerySource ?? (Address.IsAny ? bridge.DefaultSource : Address), [at]);

    public void Tick()
    {
        if (bridge.Now >= knownUntil) (known, knownUntil, last) = (null, Instant.Never, null);
        while (bridge.Now >= NextWelcome) AskAgain(welcomed.Dequeue().Ports);
        if (bridge.Now < due) return;
        (IsQuerying, startupQueriesLeft) = (true, Math.Max(0, startupQueriesLeft - 1));
        due = bridge.Now + (startupQueriesLeft > 0 ? Options.StartupQueryInterval : Options.QueryInterval);
        AskAll([.. bridge.Everywhere]);
    }

    private void AskAgain(IReadOnlyList<InterfaceName> ports)
    {
        Attachment[] places = [.. bridge.Everywhere.Where(at => ports.Contains(at.Port))];
        if (IsQuerying) AskAll(places);
        else if (last is var (heard, query) && !ports.Contains(heard.From.Port) && bridge.IsLive(heard.From))
        {
            bridge.Send(heard.Frame, places, heard.From);
            onSent(places, query);
        }
    }

    private void AskAll(Attachment[] places) => Send(Options.QueryFor(Address.Any(bridge.Family), Options.MaxResponseTime), Source, places);

    private void Send(Query query, Address source, Attachment[] places)
    {
        if (places.Length == 0) return;
        bridge.Send(bridge.Framed(query.From(source)), places);
        bridge.Count(SnoopingCounters.Sent(query));
        onSent(places, query);
    }
}
