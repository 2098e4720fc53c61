namespace Fabric.Protocols.Sessions;

/// <summary>How a peer is reached, in either family.</summary>
/// <param name="Local">The address to connect from, and the only one to be connected to. Unspecified leaves that to the routes.</param>
/// <param name="Remote">The peer.</param>
/// <param name="Port">The well-known port, at whichever end listens.</param>
internal sealed record Endpoint(Address Local, Address Remote, int Port)
{
    public byte Ttl { get; init; } = 255;

    /// <summary>The key of the TCP MD5 signature (RFC 2385).</summary>
    public Secret? Password { get; init; }

    public static Endpoint Read(Unpacker from) => new(from.Address(), from.Address(), (int)from.Number())
    {
        Ttl = from.Byte(),
        Password = Secret.FromCipher(from.Text()),
    };

    public Packer Write(Packer packer) => packer.Address(Local).Address(Remote).Number(Port).Byte(Ttl).Text(Password?.Cipher ?? "");
}
