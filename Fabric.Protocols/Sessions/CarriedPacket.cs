namespace Fabric.Protocols.Sessions;

/// <summary>
/// A packet of multicast data that a protocol carries in its messages. It stays on the steward, which offers it to each of
/// that protocol's machines.
/// </summary>
/// <param name="Protocol">Whose machines.</param>
/// <param name="From">The peer that sent it; null if it came in a Register.</param>
/// <param name="Channel">Its source and group.</param>
/// <param name="Bytes">The IP packet.</param>
internal sealed record CarriedPacket(Protocol Protocol, Address? From, Channel Channel, byte[] Bytes);
