using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Links;

/// <summary>What a state machine needs of the place where it runs, be that a routed link or a port of a snooped bridge.</summary>
internal interface IMachineLink
{
    Instant Now { get; }

    InterfaceName Name { get; }

    Family Family { get; }

    int Mtu { get; }

    /// <summary>A moment chosen evenly from now until <paramref name="limit"/> has passed.</summary>
    Instant RandomlyWithin(TimeSpan limit);

    void Publish(Fact fact);

    void Withdraw(Fact fact);

    void Count(Counter counter);
}
