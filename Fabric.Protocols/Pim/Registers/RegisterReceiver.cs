using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Sparse;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Registers;

/// <summary>
/// Registers at the RP (RFC 7761, 4.4.2), and their copies for the other members of an Anycast-RP (RFC 4610).
/// Whether this router is the RP, and whether it still needs the data, is for the MPU to say.
/// </summary>
internal sealed class RegisterReceiver
{
    /// <summary>A stream of Registers renews its fact no more often than this.</summary>
    private static readonly TimeSpan Renewal = TimeSpan.FromSeconds(5);

    private readonly LinkContext link;
    private readonly TimedFacts<RegisteredFact> registered;
    private readonly Dictionary<Channel, RegisterStopOrder> stopped = [];
    private readonly Dictionary<Channel, (Instant Since, long Bytes)> metered = [];

    public RegisterReceiver(LinkContext link, IEnumerable<RegisteredFact> earlier)
    {
        (this.link, registered) = (link, new(link));
        foreach (var fact in earlier) registered.Set(fact with { Due = Instant.Max(fact.Due, link.Now + Pim.RegisterSuppression * 1.5) });
    }

    public Instant Deadline => registered.Deadline;

    public IEnumerable<Fact> Facts => registered.All;

    private PimSettings Pim => link.Settings.Pim[link.Family];

    public void OnRegister(Datagram datagram, Register register)
    {
        var (channel, dr, rp) = (register.Channel, datagram.Source, datagram.Destination);
        var isNew = registered.Find(channel) is null;
        if (!channel.Source.IsUnicast || !channel.Group.IsRoutableGroup) link.Count(Counter.Unsupported);
        else if (!IsPermitted(channel))
        {
            link.Count(Counter.Filtered);
            Forget(channel);
            Stop(channel, rp, dr);
        }
        else if (IsRegisteredElsewhere(channel, rp)) Stop(channel, rp, dr);
        else if (Remember(channel, dr, rp))
        {
            CopyToOtherMembers(datagram, register);
            if (!register.IsNull) Meter(channel, register.Packet.Length);
            if (isNew && !register.IsNull && link.Family is Family.IPv4 && link.Settings.Msdp.EncapsulatesData)
            {
                link.Offer(new(Protocol.Msdp, From: null, channel, register.Packet.ToArray()));
            }

            if (stopped.GetValueOrDefault(channel)?.Rp == rp) Stop(channel, rp, dr);
            else if (!register.IsNull) link.Deliver(DataFrame.Around(register.Packet.Span, channel.Group));
        }
    }

    public void Obey(RegisterStopOrder order, bool removed)
    {
        stopped.Remove(order.Channel, out var known);
        if (removed) return;
        stopped[order.Channel] = order;
        if (known?.Rp == order.Rp || registered.Find(order.Channel) is not { } last) return;
        if (last.Rp == order.Rp) Stop(last.Channel, last.Rp, last.Dr);
    }

    public void Forget(Channel channel)
    {
        registered.Remove(channel);
        metered.Remove(channel);
    }

    public void Tick()
    {
        while (registered.TakeDue() is { } fact) Forget(fact.Channel);
    }

    private bool IsPermitted(Channel channel) => link.Settings.Permits(Pim.RegisterPolicy, channel.Source, channel.Group)
        && link.Settings.Permits(Pim.SourcePolicy, channel.Source, channel.Group);

    /// <summary>A group has one RP, so while Registers come to that, those to this router's other addresses are in error.</summary>
    private bool IsRegisteredElsewhere(Channel channel, Address rp) => registered.Find(channel)?.Rp is { } other && other != rp
        && stopped.GetValueOrDefault(channel) != new RegisterStopOrder(channel, other, IsMisaddressed: true)
        && !AnycastRp.HasMember(link.Settings, rp, other) && !AnycastRp.HasMember(link.Settings, other, rp);

    /// <summary>False at the limit. The state outlasts three suppression times, so that it is there for the next Null-Register.</summary>
    private bool Remember(Channel channel, Address dr, Address rp)
    {
        // Even where sources never age, this says only that a DR is registering.
        var lifetime = Pim.SourceLifetime == TimeSpan.MaxValue ? TimeSpan.Zero : Pim.SourceLifetime;
        var due = Instant.Max(link.Now + lifetime, link.Now + Pim.RegisterSuppression * 3 + Pim.RegisterProbe);
        var known = registered.Find(channel);
        return (known is not null && (known.Dr, known.Rp) == (dr, rp) && due - known.Due < Renewal)
            || registered.Set(new(channel, dr, rp, known?.Since ?? link.Now, due) { Kbps = known?.Kbps ?? 0 });
    }

    /// <summary>The first packet after an interval ends it, and counts for the next.</summary>
    private void Meter(Channel channel, int length)
    {
        if (SptRule.For(link.Settings, channel.Group) is not { IsByRate: true } rule || registered.Find(channel) is not { } fact) return;
        var (since, bytes) = metered.GetValueOrDefault(channel, (link.Now, 0));
        var hasEnded = link.Now - since >= Pim.SptInterval;
        metered[channel] = hasEnded ? (link.Now, length) : (since, bytes + length);
        var kbps = new RateSample(since, 0).KbpsUntil(new(link.Now, bytes));
        if (hasEnded && rule.IsNewlyPassed(fact.Kbps, kbps)) registered.Set(fact with { Kbps = kbps });
    }

    /// <summary>The copy keeps the Register's TTL, which ends any loop among members with different lists (RFC 4610, 4).</summary>
    private void CopyToOtherMembers(Datagram datagram, Register register)
    {
        if (AnycastRp.PathToOthers(link.Settings, datagram.Destination) is not { } path || datagram.Ttl <= 1) return;
        if (AnycastRp.HasMember(link.Settings, datagram.Destination, datagram.Source)) return;
        foreach (var member in path.To)
        {
            link.Send(register.From(path.From, member, Pim.ChecksumsWholeRegister) with { Ttl = datagram.Ttl }, Counter.RegisterSent);
        }
    }

    private void Stop(Channel channel, Address from, Address to) =>
        link.Send(new RegisterStop(channel).From(from, to), Counter.RegisterStopSent);
}
