using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Rendezvous.Bsr;

/// <summary>
/// This router's C-RPs (RFC 5059, 3.2). What they offer is derived from the settings and the zones, and what an offer loses is withdrawn.
/// </summary>
/// <param name="router">Its context.</param>
/// <param name="earlier">The offers that stood before a switchover.</param>
/// <param name="deliver">Takes an advertisement for a BSR that is this router.</param>
internal sealed class RpAdvertiser(RouterContext router, IEnumerable<OfferFact> earlier, Action<CandidateRpAdvertisement> deliver)
{
    /// <summary>So many fit in IPv6's smallest MTU.</summary>
    private const int RangesInMessage = 60;

    private readonly ItemTable<OfferFact> offers =
        new(earlier.Select(offer => offer with { Next = Instant.Max(offer.Next, router.Now + RendezvousLimits.ResumeGrace) }));

    private ValueList<(ScopeZone Zone, Address? Bsr)>? plannedFor;

    public Instant Deadline => offers.Aggregate(Instant.Never, (first, offer) => Instant.Min(first, offer.Next));

    private Instant AfterBackoff => router.Now + BsrTimers.MaxAdvertisementBackoff * router.Random.NextDouble();

    public void Reconfigure() => plannedFor = null;

    public void Tick(ValueList<(ScopeZone Zone, Address? Bsr)> zones)
    {
        if (plannedFor != zones) Plan(zones);
        plannedFor = zones;
        foreach (var offer in offers.Where(offer => offer.Next <= router.Now).ToList())
        {
            Send(offer.Bsr, offer.Message);
            var next = offer.Repeats > 0 ? AfterBackoff : router.Now + offer.Interval;
            Put(offer with { Next = next, Repeats = Math.Max(0, offer.Repeats - 1) });
        }
    }

    private void Plan(ValueList<(ScopeZone Zone, Address? Bsr)> zones)
    {
        var wanted = new ItemTable<OfferFact>(Wanted(zones));
        foreach (var offer in offers.ToArray())
        {
            var next = wanted.Find(offer.Key);
            if (next is null) router.Withdraw(offers.Remove(offer.Key)!);

            // A BSR that has been deposed has forgotten the offer. One whose zone has gone from here may not have.
            if (zones.Any(each => each.Zone == offer.Zone && each.Bsr != offer.Bsr)) continue;
            var lost = offer.Message.Ranges.ExceptBy(next?.Message.Ranges.Select(range => range.Prefix) ?? [], range => range.Prefix);
            Send(offer.Bsr, offer.Message with { Holdtime = TimeSpan.Zero, Ranges = [.. lost] });
        }

        foreach (var offer in wanted)
        {
            var known = offers.Find(offer.Key);
            if (known?.Bsr != offer.Bsr) Put(offer with { Next = AfterBackoff, Repeats = 2 });
            else if (known.Message != offer.Message || known.Interval != offer.Interval) Put(offer with { Next = router.Now, Repeats = 1 });
        }
    }

    private IEnumerable<OfferFact> Wanted(ValueList<(ScopeZone Zone, Address? Bsr)> zones) =>
        from candidate in router.Settings.Pim[router.Family].Rendezvous.CandidateRps
        where router.Topology.OwnAddresses.Contains(candidate.Address)
        let all = OfferedRanges.Of(candidate, router.Settings)
        from each in zones
        where each.Bsr is not null
        let isBorder = router.Topology.Links.Keys.Any(link => each.Zone.EndsAt(link, router.Settings))
        let ranges = OfferedRanges.For(each.Zone, all, zones.Select(other => other.Zone))
            .Select(range => new EncodedRange(range, candidate.IsBidir, isBorder)).ToArray()
        where ranges.Length > 0
        let message = new CandidateRpAdvertisement(candidate.Address, candidate.Priority, candidate.Holdtime, new(ranges))
        select new OfferFact(each.Zone, each.Bsr!.Value, message, candidate.Interval);

    private void Put(OfferFact offer)
    {
        offers.Put(offer);
        router.Publish(offer);
    }

    private void Send(Address bsr, CandidateRpAdvertisement message)
    {
        // A C-RP whose address has gone is withdrawn from another.
        var own = router.Topology.OwnAddresses;
        var source = own.Contains(message.Rp)
            ? message.Rp
            : own.Where(address => address.Family == router.Family && !address.IsLinkLocal).Min(address => (Address?)address);
        foreach (var ranges in message.Ranges.Chunk(RangesInMessage))
        {
            var part = message with { Ranges = new(ranges) };
            if (own.Contains(bsr)) deliver(part);
            else if (source is { } address) router.Send(part.From(address, bsr), Counter.CandidateRpSent);
        }
    }
}
