using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Hosting;

/// <summary>
/// The machine under one line card: its ports, its unicast stack and its forwarder.
/// Disposing lets go of them and changes nothing, so traffic flows on. Every member may be called from any thread.
/// </summary>
internal interface IPlatform : IDisposable
{
    IForwarder Forwarder { get; }

    /// <summary>Reports every port of this card and every route before it returns, and then each change.</summary>
    void Start(IPlatformListener listener);

    /// <summary>
    /// Brings a port of this card or a loopback up or down, with exactly these addresses.
    /// Addresses that Fabric did not set are left alone.
    /// </summary>
    void SetInterface(InterfaceName name, bool enabled, IReadOnlyList<Prefix> addresses);

    /// <summary>Installs a unicast route in place of Fabric's earlier one to that prefix, and keeps it there across link flaps.</summary>
    void SetRoute(Prefix prefix, int metric, IReadOnlyList<DeviceHop> hops);

    void RemoveRoute(Prefix prefix);

    /// <summary>The prefixes of the routes that Fabric has installed, in this process or an earlier one.</summary>
    IReadOnlyList<Prefix> InstalledRoutes();

    /// <summary>Sends a whole Ethernet frame. False if the port cannot take it.</summary>
    bool Send(InterfaceName port, ReadOnlySpan<byte> frame);
}
