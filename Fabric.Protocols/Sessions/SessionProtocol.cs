using Fabric.Protocols.Bgp.Peering;
using Fabric.Protocols.Bgp.Wire;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Msdp.Wire;

namespace Fabric.Protocols.Sessions;

/// <summary>How a protocol plugs into TCP. A new one adds a line to <see cref="All"/>.</summary>
/// <param name="Protocol">Whose facts and orders are this machine's.</param>
/// <param name="Framing">How its stream is cut into messages.</param>
/// <param name="RelearnTime">How long it takes to know again what it knew, once restarted; zero if it is not configured.</param>
/// <param name="Start">
/// Makes its machine, with no connection. The context has the orders that stand, and any facts that an earlier machine left
/// when its actor or its card died: the new one keeps or withdraws them.
/// </param>
internal sealed record SessionProtocol(
    Protocol Protocol, Framing Framing, Func<RouterSettings, TimeSpan> RelearnTime, Func<SessionContext, ISessionMachine> Start)
{
    public static IReadOnlyList<SessionProtocol> All { get; } =
    [
        new(Protocol.Msdp, MsdpMessage.Framing, settings => settings.Msdp.RelearnTime, session => new MsdpSession(session)),
        new(Protocol.Bgp, BgpMessage.Framing, _ => TimeSpan.Zero, session => new BgpSession(session)),
    ];
}
