namespace Fabric.Protocols.Bgp.Wire;

/// <summary>An error code with its subcode (RFC 4271, 4.5; RFC 4486; RFC 5492; RFC 6608).</summary>
internal enum BgpError : ushort
{
    NotSynchronized = 0x0101,
    BadLength = 0x0102,
    BadType = 0x0103,
    MalformedOpen = 0x0200,
    UnsupportedVersion = 0x0201,
    BadPeerAs = 0x0202,
    BadIdentifier = 0x0203,
    UnsupportedParameter = 0x0204,
    UnacceptableHoldTime = 0x0206,
    UnsupportedCapability = 0x0207,
    MalformedAttributeList = 0x0301,
    UnknownWellKnownAttribute = 0x0302,
    MissingAttribute = 0x0303,
    BadAttributeFlags = 0x0304,
    BadAttributeLength = 0x0305,
    InvalidOrigin = 0x0306,
    InvalidNextHop = 0x0308,
    BadOptionalAttribute = 0x0309,
    InvalidNetwork = 0x030A,
    MalformedAsPath = 0x030B,
    HoldTimerExpired = 0x0400,
    UnexpectedInOpenSent = 0x0501,
    UnexpectedInOpenConfirm = 0x0502,
    UnexpectedInEstablished = 0x0503,
    TooManyRoutes = 0x0601,
    AdministrativeShutdown = 0x0602,
    PeerRemoved = 0x0603,
    AdministrativeReset = 0x0604,
    ConnectionRejected = 0x0605,
    ConfigurationChange = 0x0606,
    ConnectionCollision = 0x0607,
}

internal sealed record Notification(BgpError Error, ValueList<byte> Data = default) : BgpMessage
{
    /// <summary>Its numbers, such as 4/0, and its name if it has one.</summary>
    public string Text => $"{(int)Error >> 8}/{(byte)Error}" + (Enum.IsDefined(Error) ? $" ({Commands.Page.Name(Error)})" : "");

    public byte[] ToBytes() =>
        Frame(MessageType.Notification, [(byte)((int)Error >> 8), (byte)Error, .. Data.Take(MaxLength - HeaderLength - 2)]);
}
