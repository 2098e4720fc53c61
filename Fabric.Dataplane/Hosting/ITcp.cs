namespace Fabric.Dataplane.Hosting;

/// <summary>
/// The host's TCP. Nothing blocks. A socket calls its <c>wake</c>, on any thread, when a call that found nothing to do may now find
/// something. All of a card's sockets are closed when its process ends.
/// </summary>
internal interface ITcp
{
    /// <summary>An attempt that cannot even begin gives a socket that has failed.</summary>
    ITcpSocket Connect(TcpPeer peer, Action wake);

    /// <summary>
    /// Takes the connections of one peer or one subnet, in place of any earlier listener for it. A caller belongs to the narrowest
    /// listener that has its address, and is refused if there is none.
    /// </summary>
    /// <exception cref="PlatformException">The port is another program's.</exception>
    ITcpListener Listen(TcpPeer peer, Action wake);
}

/// <summary>Two addresses and a well-known port. The local one may be unspecified. The key, unless empty, signs (RFC 2385).</summary>
internal sealed record TcpPeer(Address Local, Address Remote, int Port, byte Ttl, byte[] Key)
{
    /// <summary>Network control (RFC 4594).</summary>
    public const byte Dscp = 48;

    /// <summary>For a listener: the mask length of a subnet at <see cref="Remote"/>, from all of which it takes connections.</summary>
    public int? Length { get; init; }

    public (int Port, Address Remote, int? Length) Callers => (Port, Remote, Length);

    /// <summary>How many connections may wait for <see cref="ITcpListener.Accept"/>.</summary>
    public int Backlog => Length is null ? 4 : 128;

    /// <summary>Of the listeners, by their <see cref="Callers"/>, the one that a caller belongs to.</summary>
    public static T? Narrowest<T>(Dictionary<(int, Address, int?), T> listeners, int port, Address caller)
        where T : class
    {
        var found = listeners.GetValueOrDefault((port, caller, null));
        for (var length = caller.Family.AddressBits; found is null && length >= 0; length--)
        {
            found = listeners.GetValueOrDefault((port, caller.Masked(length), length));
        }

        return found;
    }

    public bool IsReachedAt(Address local) => Local.IsAny || Local == local;
}

internal interface ITcpListener : IDisposable
{
    /// <summary>The next connection, which is open and has the listener's <c>wake</c>.</summary>
    ITcpSocket? Accept();
}

/// <summary>One connection. Disposing closes it behind what has been written.</summary>
internal interface ITcpSocket : IDisposable
{
    /// <summary>Null until it has opened.</summary>
    (Address Local, int LocalPort, int RemotePort)? Ends { get; }

    /// <summary>The far end, once it has opened.</summary>
    Address Remote { get; }

    /// <summary>Whoever is handed the socket puts its own here.</summary>
    Action Wake { get; set; }

    /// <summary>Why it has ended, once all that came before has been read.</summary>
    string? Failure { get; }

    /// <summary>Returns how many bytes there were, which may be none.</summary>
    int Read(Span<byte> into);

    /// <summary>Returns how many bytes it took, which may be none.</summary>
    int Write(ReadOnlySpan<byte> bytes);
}
