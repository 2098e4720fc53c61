namespace Fabric.Dataplane.Hosting;

/// <summary>
/// The host's TCP. Nothing blocks. A socket calls its <c>wake</c>, on any thread, when a call that found nothing to do may now find
/// something. All of a card's sockets are closed when its process ends.
/// </summary>
internal interface ITcp
{
    /// <summary>An attempt that cannot even begin gives a socket that has failed.</summary>
    ITcpSocket Connect(TcpPeer peer, Action wake);

    /// <summary>Takes one peer's connections, in place of any earlier listener for it. Those of nobody's peer are refused.</summary>
    /// <exception cref="PlatformException">The port is another program's.</exception>
    ITcpListener Listen(TcpPeer peer, Action wake);
}

/// <summary>Two addresses and a well-known port. The local one may be unspecified. The key, unless empty, signs (RFC 2385).</summary>
internal sealed record TcpPeer(Address Local, Address Remote, int Port, byte Ttl, byte[] Key)
{
    /// <summary>Network control (RFC 4594).</summary>
    public const byte Dscp = 48;

    public bool IsReachedAt(Address local) => Local.IsAny || Local == local;
}

internal interface ITcpListener : IDisposable
{
    /// <summary>How many connections may wait for <see cref="Accept"/>.</summary>
    const int Backlog = 4;

    /// <summary>The next connection, which is open and has the listener's <c>wake</c>.</summary>
    ITcpSocket? Accept();
}

/// <summary>One connection. Disposing closes it behind what has been written.</summary>
internal interface ITcpSocket : IDisposable
{
    /// <summary>Null until it has opened.</summary>
    (Address Local, int LocalPort, int RemotePort)? Ends { get; }

    /// <summary>Why it has ended, once all that came before has been read.</summary>
    string? Failure { get; }

    /// <summary>Returns how many bytes there were, which may be none.</summary>
    int Read(Span<byte> into);

    /// <summary>Returns how many bytes it took, which may be none.</summary>
    int Write(ReadOnlySpan<byte> bytes);
}
