using Fabric.Dataplane.Hosting;
using Fabric.Protocols.Sessions;

namespace Fabric.Node.Sessions;

/// <summary>Makes one peer's sockets follow what its machine wants, and hands the machine what they bring.</summary>
internal sealed class PeerSockets(ITcp tcp, Action wake, Framing framing, SessionContext context, ISessionMachine machine) : IDisposable
{
    /// <summary>The most that one turn reads of a connection.</summary>
    private const int Turn = 16 << 10;

    private static readonly TimeSpan ListenRetry = TimeSpan.FromSeconds(5);

    private readonly Dictionary<Connection, ITcpSocket> sockets = [];
    private (Endpoint? Endpoint, ITcpListener? Listener) listening;
    private Instant listenAgain = Instant.Never;

    /// <summary>While it is set, it is shown each message, and whether that is one which is sent.</summary>
    public Action<ReadOnlySpan<byte>, bool>? Watcher { get; set; }

    public Instant Deadline => Instant.Min(machine.Deadline, listenAgain);

    public static TcpPeer PeerOf(Endpoint end) => new(end.Local, end.Remote, end.Port, end.Ttl, end.Password?.Reveal() ?? []);

    /// <summary>Takes a connection that the peer has made.</summary>
    public void Adopt(Endpoint endpoint, ITcpSocket socket)
    {
        if (context.Connections.Count >= SessionContext.MaxConnections)
        {
            socket.Dispose();
            return;
        }

        socket.Wake = wake;
        context.Connections.Add(new(endpoint, isOutgoing: false));
        sockets[context.Connections[^1]] = socket;
    }

    /// <summary>One turn. What has come is read before the timers run, so a card that was held up does not blame its peer.</summary>
    public void Run()
    {
        Accept();
        foreach (var connection in context.Connections.ToArray()) Read(connection);
        machine.Tick();
        Listen();
        foreach (var connection in context.Connections.ToArray()) Write(connection);
    }

    public void Dispose()
    {
        listening.Listener?.Dispose();
        foreach (var (connection, socket) in sockets)
        {
            socket.Write(connection.Unsent.Span);
            socket.Dispose();
        }

        context.Connections.Clear();
        context.Listening = null;
    }

    private void Listen()
    {
        var isSame = listening.Endpoint == context.Listening;
        if (isSame && context.Now < listenAgain) return;
        listening.Listener?.Dispose();
        (listening, listenAgain) = ((context.Listening, null), Instant.Never);
        try
        {
            if (context.Listening is { } endpoint) listening.Listener = tcp.Listen(PeerOf(endpoint), wake);
        }
        catch (PlatformException refusal)
        {
            if (!isSame) context.Log(refusal.Message);
            listenAgain = context.Now + ListenRetry;
        }
    }

    private void Accept()
    {
        while (listening is ({ } endpoint, { } listener) && listener.Accept() is { } socket)
        {
            if (endpoint == context.Listening) Adopt(endpoint, socket);
            else socket.Dispose();
        }
    }

    private void Read(Connection connection)
    {
        if (connection.IsClosed || !sockets.TryGetValue(connection, out var socket)) return;
        connection.Watcher = Watcher is null ? null : message => Watcher?.Invoke(message, true);
        if (!connection.IsOpen && socket.Ends is { } ends)
        {
            (connection.Ends, connection.IsOpen) = (ends, true);
            machine.OnOpened(connection);
        }

        Span<byte> bytes = stackalloc byte[Turn];
        if (connection.IsOpen && socket.Read(bytes) is > 0 and var count)
        {
            connection.Unread.Add(bytes[..count]);
            wake();
        }

        while (connection.IsOpen && framing.Next(connection.Unread.Span) is > 0 and var length)
        {
            Watcher?.Invoke(connection.Unread.Span[..length], false);
            machine.OnMessage(connection, connection.Unread.Span[..length]);
            connection.Unread.Remove(length);
        }

        if (connection.IsClosed) return;
        if ((connection.Unsent.Length > Connection.MaxUnsent ? "the peer does not read" : socket.Failure) is not { } reason) return;
        connection.Close();
        machine.OnClosed(connection, reason);
    }

    private void Write(Connection connection)
    {
        if (!sockets.TryGetValue(connection, out var socket) && !connection.IsClosed)
        {
            sockets[connection] = socket = tcp.Connect(PeerOf(connection.Endpoint), wake);
        }

        var hadRoom = connection.HasRoom;
        while (connection.Unsent.Length > 0 && socket?.Write(connection.Unsent.Span) is > 0 and var count) connection.Unsent.Remove(count);
        if (connection.HasRoom != hadRoom) wake();
        if (!connection.IsClosed) return;
        socket?.Dispose();
        sockets.Remove(connection);
        context.Connections.Remove(connection);
    }
}
