using Fabric.Protocols.Msdp.Wire;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Msdp;

/// <summary>
/// Turns one peer's standing orders into SAs and requests. It remembers which it owes and never queues a message, so a peer that
/// does not read costs no more than the table. The periodic SAs are spread over the period in slices (RFC 3618, 5.2).
/// </summary>
internal sealed class SaAdvertiser
{
    private const int Slices = 12;

    private static readonly TimeSpan Step = MsdpSettings.AdvertisementPeriod / Slices;

    private readonly SessionContext session;
    private readonly SortedSet<Channel>[] slices = [.. Enumerable.Range(0, Slices).Select(_ => new SortedSet<Channel>())];
    private readonly SortedSet<Channel> owed = [];
    private readonly SortedSet<Address> requests = [];
    private int slice;
    private Instant sliceAt;

    public SaAdvertiser(SessionContext session)
    {
        this.session = session;
        foreach (var order in session.Orders) Obey(new(order));
    }

    /// <summary>A slice waits until the one before has gone, so a slow peer still gets every SA in its turn.</summary>
    public Instant Deadline => owed.Count == 0 && session.Orders.Count > 0 ? sliceAt : Instant.Never;

    public void Obey(Change change)
    {
        switch (change)
        {
            case (SaOrder { Channel: var channel }, true):
                SliceOf(channel.Group).Remove(channel);
                owed.Remove(channel);
                break;
            case (SaOrder { Channel: var channel }, false):
                SliceOf(channel.Group).Add(channel);
                owed.Add(channel);
                break;
            case (SaRequestOrder request, var isRemoved):
                _ = isRemoved ? requests.Remove(request.Group) : requests.Add(request.Group);
                break;
        }
    }

    /// <summary>A new session is told everything.</summary>
    public void Restart()
    {
        foreach (var order in session.Orders) Obey(new(order));
        sliceAt = session.Now + Step;
    }

    public SaOrder? Find(Channel channel) => session.Orders.Find(SaKey.Of(ItemKind.Sa, session.Order.Peer, channel)) as SaOrder;

    /// <summary>Its SA has gone with a packet.</summary>
    public void OnSent(Channel channel) => owed.Remove(channel);

    /// <summary>The next messages to send; none if nothing is owed.</summary>
    public List<MsdpMessage> Take()
    {
        while (session.Now >= Deadline)
        {
            owed.UnionWith(slices[slice = (slice + 1) % Slices]);
            sliceAt = (session.Now - sliceAt > Step ? session.Now : sliceAt) + Step;
        }

        var (groups, channels) = (requests.Take(SourceActive.MaxEntries).ToList(), owed.Take(SourceActive.MaxEntries).ToList());
        groups.ForEach(group => requests.Remove(group));
        channels.ForEach(OnSent);
        return [.. groups.Select(group => new SaRequest(group)), .. Pack(channels.Select(Find).OfType<SaOrder>(), MsdpType.SourceActive)];
    }

    /// <summary>The policy judges the group, so a refusal costs one look however many sources there are.</summary>
    public IEnumerable<SourceActive> Answer(Address group) => Pack(
        SliceOf(group).GetViewBetween(new(default, group), new(new(ulong.MaxValue, ulong.MaxValue), group))
            .Select(Find).OfType<SaOrder>().TakeWhile(order => order.AnswersRequests),
        MsdpType.SaResponse);

    private static IEnumerable<SourceActive> Pack(IEnumerable<SaOrder> orders, MsdpType type) =>
        from some in orders.Chunk(SourceActive.MaxEntries)
        from ofRp in some.GroupBy(order => order.Rp, order => order.Channel)
        select new SourceActive(ofRp.Key, [.. ofRp], Type: type);

    private SortedSet<Channel> SliceOf(Address group) => slices[group.Low % Slices];
}
