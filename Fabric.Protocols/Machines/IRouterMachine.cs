using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Rendezvous.Bsr;

namespace Fabric.Protocols.Machines;

/// <summary>
/// The part of a protocol that belongs to no one link, such as the BSR election. It runs on the active MPU, takes the time and the
/// topology from its <see cref="RouterContext"/>, and gives all its output to it. After a switchover it starts again from its facts.
/// </summary>
internal interface IRouterMachine
{
    /// <summary>When <see cref="Tick"/> next has something to do.</summary>
    Instant Deadline { get; }

    /// <summary>The context's topology, and so perhaps the settings, has changed.</summary>
    void Reconfigure();

    /// <summary>A packet that a link machine of its protocol has passed on. After a switchover it may come a second time.</summary>
    void Receive(Packet packet);

    /// <summary>Runs the timers that are due. It is called after every other call.</summary>
    void Tick();
}

/// <summary>How a router machine plugs in. A new one adds a line to <see cref="All"/>.</summary>
/// <param name="Protocol">Whose packets and facts it is given.</param>
/// <param name="Family">The family that it speaks.</param>
/// <param name="Start">Makes the machine, from the facts that the MPUs hold of that protocol.</param>
internal sealed record RouterProtocol(Protocol Protocol, Family Family, Func<RouterContext, IReadOnlyList<Fact>, IRouterMachine> Start)
{
    public static IReadOnlyList<RouterProtocol> All { get; } =
    [
        .. Families.Both.Select(family => new RouterProtocol(family.Pim, family, (router, facts) => new BootstrapRouter(router, facts))),
        new(Protocol.Pim, Family.IPv4, (router, facts) => new AutoRpListener(router, facts)),
    ];
}
