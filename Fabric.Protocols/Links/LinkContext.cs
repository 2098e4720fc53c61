using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;

namespace Fabric.Protocols.Links;

/// <summary>All that one link machine knows of the world, and all that it can do to it.</summary>
internal sealed class LinkContext(LinkStack stack, Protocol protocol, Address address, Link link)
{
    public Instant Now => stack.Now;

    public RouterSettings Settings => stack.Settings;

    public Random Random => stack.Random;

    public Link Link { get; set; } = link;

    public InterfaceName Name => Link.Name;

    /// <summary>What the machine sends from.</summary>
    public Address Address => address;

    public Family Family => address.Family;

    /// <summary>A moment chosen evenly from now until <paramref name="limit"/> has passed.</summary>
    public Instant RandomlyWithin(TimeSpan limit) => Now + limit * Random.NextDouble();

    public void Publish(Fact fact) => stack.Changes.Add(new(fact));

    public void Withdraw(Fact fact) => stack.Changes.Add(new(fact, Removed: true));

    public void Send(Datagram datagram, Counter counter)
    {
        stack.Frames.Add((protocol, IpFrame.Write(datagram, Link.Mac)));
        Count(counter);
    }

    public void Count(Counter counter) => stack.Counters.Add(protocol, counter);
}
