using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Links;

/// <summary>
/// The link machines of one interface. It starts and stops them as the link and the settings change, and hands each its packets
/// and orders. Its user sets <see cref="Now"/>, calls it, calls <see cref="Tick"/>, then empties <see cref="Changes"/>
/// and <see cref="Frames"/>.
/// </summary>
internal sealed class LinkStack(Random random, LinkCounters counters)
{
    private readonly Running?[] running = new Running?[LinkProtocol.All.Count];

    // Kept here and not only in the machines, so that one that starts again finds its orders.
    private readonly ItemTable<Order> orders = new();
    private int packets;

    public Instant Now { get; set; }

    public RouterSettings Settings { get; private set; } = RouterSettings.Default;

    public int Mtu { get; private set; }

    public Random Random => random;

    public LinkCounters Counters => counters;

    public List<Change> Changes { get; } = [];

    public List<(Protocol Protocol, Counter Counter, byte[] Frame)> Frames { get; } = [];

    /// <summary>Packets for the host's own stack to send.</summary>
    public List<(Protocol Protocol, Counter Counter, Datagram Datagram)> Unicasts { get; } = [];

    /// <summary>Frames of multicast data for the forwarder.</summary>
    public List<byte[]> Data { get; } = [];

    public List<CarriedPacket> Carried { get; } = [];

    public List<Notification> Notifications { get; } = [];

    public Instant Deadline => running.Aggregate(Instant.Never, (soonest, each) => Instant.Min(soonest, each?.Machine.Deadline ?? soonest));

    /// <summary>
    /// Brings the machines into line. One that starts takes up its share of <paramref name="earlier"/>, and the rest is withdrawn.
    /// </summary>
    public void Configure(Link? link, RouterSettings settings, IReadOnlyList<Fact> earlier)
    {
        (Settings, Mtu) = (settings, link?.Mtu ?? int.MaxValue);
        for (var i = 0; i < running.Length; i++)
        {
            var protocol = LinkProtocol.All[i];
            var role = link is null ? null : protocol.OptionsOn(settings, link.Name)?.GetType();
            var address = role is null ? null : link?.Speaker(protocol.Family);
            if (running[i] is { } old && (old.Context.Address, old.Role) != (address, role))
            {
                if (link is { IsUp: true }) old.Machine.SayGoodbye();
                else if (link is not null) old.Machine.OnLinkDown();
                Withdraw(old.Machine.Facts);
                running[i] = null;
            }

            Fact[] facts = [.. earlier.Where(fact => fact.Protocol == protocol.Protocol)];
            if (link is null || address is null) Withdraw(facts);
            else if (running[i] is not { } current) running[i] = Start(protocol, new(this, protocol.Protocol, address.Value, link), facts);
            else
            {
                current.Context.Link = link;
                current.Machine.Reconfigure();
            }
        }
    }

    /// <summary>Starts these protocols afresh. Their facts are not withdrawn: whoever asks for this has dropped them already.</summary>
    public void Restart(ProtocolSet protocols)
    {
        for (var i = 0; i < running.Length; i++)
        {
            var protocol = LinkProtocol.All[i];
            if (running[i] is { } old && protocols.Contains(protocol.Protocol)) running[i] = Start(protocol, old.Context, []);
        }

        foreach (var each in running) each?.Machine.OnRestartOf(protocols);
    }

    public void Receive(Datagram datagram)
    {
        for (var i = 0; i < running.Length; i++)
        {
            var protocol = LinkProtocol.All[i];
            if (protocol.Family != datagram.Family || !protocol.Carries(datagram)) continue;
            if (running[i] is not { } current) counters.Add(protocol.Protocol, Counter.NotEnabled, PimCounters.Of(datagram));
            else if (current.Context.Link.Owns(datagram.Source)) current.Context.Refuse(datagram, Counter.BadSender);
            else current.Machine.Receive(datagram);
            return;
        }

        counters.Add(Protocol.None, Counter.Unsupported);
    }

    public void Obey(Change order)
    {
        if (order.Item is Order) orders.Apply(order);
        MachineOf(order.Item.Protocol)?.Obey(order);
    }

    public int NextPacketNumber() => packets = (packets + 1) % Packet.MaxWaiting;

    public void Lose(Fact neighbor) => MachineOf(neighbor.Protocol)?.Lose(neighbor);

    public void Tick()
    {
        foreach (var each in running) each?.Machine.Tick();
    }

    public ILinkMachine? MachineOf(Protocol protocol)
    {
        foreach (var each in running)
        {
            if (each?.Protocol == protocol) return each.Machine;
        }

        return null;
    }

    private Running Start(LinkProtocol protocol, LinkContext context, IReadOnlyList<Fact> facts)
    {
        var machine = protocol.Start(context, facts);
        foreach (var order in orders.Where(order => order.Protocol == protocol.Protocol)) machine.Obey(new(order));
        return new(protocol.Protocol, protocol.OptionsOn(Settings, context.Name)?.GetType(), context, machine);
    }

    private void Withdraw(IEnumerable<Fact> facts) => Changes.AddRange(facts.Select(fact => new Change(fact, Removed: true)));

    private sealed record Running(Protocol Protocol, Type? Role, LinkContext Context, ILinkMachine Machine);
}
