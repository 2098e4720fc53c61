using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim;

namespace Fabric.Protocols.Links;

/// <summary>
/// The part of a protocol that talks on one link, in one family. It runs on a line card, so it carries on while there is no MPU.
/// It takes the time from its <see cref="LinkContext"/>, and gives all its output to it.
/// </summary>
internal interface ILinkMachine
{
    /// <summary>When <see cref="Tick"/> next has something to do.</summary>
    Instant Deadline { get; }

    /// <summary>All that it has published and not withdrawn.</summary>
    IEnumerable<Fact> Facts { get; }

    /// <summary>The neighbors that it has now.</summary>
    IEnumerable<NeighborFact> Neighbors => [];

    /// <summary>The context's link or settings may have changed. The address has not.</summary>
    void Reconfigure();

    void Receive(Datagram datagram);

    /// <summary>Runs the timers that are due and sends what has gathered. It is called after every batch of other calls.</summary>
    void Tick();

    void Obey(Change order)
    {
    }

    /// <summary>The neighbor that this fact stands for has stopped answering.</summary>
    void Lose(Fact neighbor)
    {
    }

    /// <summary>These protocols have started afresh, and know nothing yet.</summary>
    void OnRestartOf(ProtocolSet others)
    {
    }

    /// <summary>The machine is about to be stopped for good, while the link can still carry its last words.</summary>
    void SayGoodbye()
    {
    }

    /// <summary>The machine is about to be stopped because its link has gone down.</summary>
    void OnLinkDown()
    {
    }
}
