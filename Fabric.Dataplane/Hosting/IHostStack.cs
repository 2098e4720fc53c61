namespace Fabric.Dataplane.Hosting;

/// <summary>One instance's unicast stack, as one line card holds it. Every member may be called from any thread.</summary>
internal interface IHostStack
{
    ITcp Tcp { get; }

    /// <summary>Installs a unicast route in place of Fabric's earlier one to that prefix, and keeps it there across link flaps.</summary>
    void SetRoute(Prefix prefix, int metric, IReadOnlyList<DeviceHop> hops);

    void RemoveRoute(Prefix prefix);

    /// <summary>The prefixes of the routes that Fabric has installed, in this process or an earlier one.</summary>
    IReadOnlyList<Prefix> InstalledRoutes();

    /// <summary>
    /// Has the stack route, resolve and fragment an IGMP, PIM, UDP or echo packet from one of its addresses. One to the host itself
    /// is delivered back. It never blocks, and is false if the packet is refused at once, as it is when no route leads there.
    /// </summary>
    bool SendUnicast(HostPacket packet);

    /// <summary>From now on the card hears UDP to this port of the host; with null, to none.</summary>
    void SetMtracePort(Family family, int? port);
}

/// <summary>What a stack tells its line card. Calls come on the platform's threads and must not block.</summary>
internal interface IStackListener
{
    /// <summary>
    /// The best route to each prefix that changed, leaving out connected routes and Fabric's own.
    /// When <paramref name="complete"/>, these are all the routes there are.
    /// </summary>
    void OnRoutes(IReadOnlyList<HostRoute> routes, bool complete);

    /// <summary>A whole PIM or BFD packet to one of the stack's addresses. Every card hears it, and none may change it.</summary>
    void OnUnicast(HostPacket packet);
}
