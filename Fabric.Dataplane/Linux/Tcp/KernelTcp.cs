using System.Net.Sockets;
using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Linux.Tcp;

/// <summary>
/// The kernel's TCP. A port is open while any peer is listened for, on one socket that has all their keys.
/// A stranger's connection is reset as it is accepted.
/// </summary>
/// <param name="open">Makes each socket, and so decides its network namespace.</param>
internal sealed class KernelTcp(Func<Family, Socket> open) : ITcp, IDisposable
{
    private const int PortBacklog = 128;

    private static readonly TimeSpan AcceptPause = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private readonly Dictionary<(Family Family, int Port), PortKeys> ports = [];
    private readonly Dictionary<(int, Address, int?), Listener> listeners = [];
    private readonly HashSet<KernelConnection> connections = [];
    private bool disposed;

    public static Socket Open(Family family) =>
        new(family.Pick(AddressFamily.InterNetwork, AddressFamily.InterNetworkV6), SocketType.Stream, ProtocolType.Tcp);

    public ITcpSocket Connect(TcpPeer peer, Action wake)
    {
        using var _ = gate.EnterScope();
        var connection = NewConnection(wake);
        connection.Connect(() => OpenUnlessDisposed(peer.Remote.Family), peer);
        return connection;
    }

    public ITcpListener Listen(TcpPeer peer, Action wake)
    {
        using var _ = gate.EnterScope();
        listeners.GetValueOrDefault(peer.Callers)?.Dispose();
        var (key, keys) = ((peer.Remote.Family, peer.Port), default(PortKeys));
        try
        {
            keys = ports.GetValueOrDefault(key) ?? new(OpenUnlessDisposed(key.Family));
            keys.Follow([.. ListenersOn(key), peer]);
            if (!keys.Socket.IsBound) Serve(keys.Socket, key.Family, key.Port);
            ports[key] = keys;
        }
        catch (SocketException error)
        {
            if (ports.ContainsKey(key)) Settle(key);
            else keys?.Socket.Dispose();
            throw new PlatformException($"Cannot listen on TCP port {peer.Port}: {error.Message}.");
        }

        return listeners[peer.Callers] = new(this, peer, wake);
    }

    public void Dispose()
    {
        using var _ = gate.EnterScope();
        disposed = true;
        foreach (var each in listeners.Values.Concat<IDisposable>(connections).ToList()) each.Dispose();
    }

    private Socket OpenUnlessDisposed(Family family) => disposed ? throw new SocketException((int)SocketError.Shutdown) : open(family);

    private KernelConnection NewConnection(Action wake)
    {
        var connection = new KernelConnection(wake, closed =>
        {
            lock (gate) connections.Remove(closed);
        });
        connections.Add(connection);
        return connection;
    }

    private void Serve(Socket socket, Family family, int port)
    {
        socket.Ttl = byte.MaxValue;
        socket.Bind(TcpOptions.EndPointOf(Address.Any(family), port));
        socket.Listen(PortBacklog);
        _ = Task.Run(async () =>
        {
            while (!socket.SafeHandle.IsClosed)
            {
                try
                {
                    Admit(await socket.AcceptAsync().ConfigureAwait(false), port);
                }
                catch (Exception error) when (error is SocketException or ObjectDisposedException)
                {
                    await Task.Delay(AcceptPause).ConfigureAwait(false);
                }
            }
        });
    }

    private void Admit(Socket socket, int port)
    {
        using var _ = gate.EnterScope();
        var isAdmitted = false;
        try
        {
            var caller = TcpOptions.Read(socket.RemoteEndPoint).Address;
            if (TcpPeer.Narrowest(listeners, port, caller) is not { } listener || listener.Waiting.Count >= listener.Peer.Backlog) return;
            if (!listener.Peer.IsReachedAt(TcpOptions.Read(socket.LocalEndPoint).Address)) return;

            // The key too: the handshake may have ended just before the port had it.
            TcpOptions.Apply(socket, listener.Peer with { Remote = caller });
            var connection = NewConnection(listener.Wake);
            connection.Open(socket);
            listener.Waiting.Enqueue(connection);
            isAdmitted = true;
            listener.Wake();
        }
        finally
        {
            if (!isAdmitted) socket.Close(timeout: 0);
        }
    }

    private void Remove(Listener listener)
    {
        using var _ = gate.EnterScope();
        while (listener.Waiting.TryDequeue(out var connection)) connection.Dispose();
        if (listeners.GetValueOrDefault(listener.Peer.Callers) != listener) return;
        listeners.Remove(listener.Peer.Callers);
        Settle((listener.Peer.Remote.Family, listener.Peer.Port));
    }

    private List<TcpPeer> ListenersOn((Family, int) port) =>
        [.. listeners.Values.Select(each => each.Peer).Where(peer => (peer.Remote.Family, peer.Port) == port)];

    /// <summary>Leaves a port with only what its listeners need.</summary>
    private void Settle((Family, int) port)
    {
        try
        {
            if (ListenersOn(port) is [_, ..] rest) ports[port].Follow(rest);
            else if (ports.Remove(port, out var last)) last.Socket.Dispose();
        }
        catch (SocketException)
        {
            // The socket has no room for a key. Admit still signs each connection, and the next change tries again.
        }
    }

    private sealed class Listener(KernelTcp tcp, TcpPeer peer, Action wake) : ITcpListener
    {
        public TcpPeer Peer => peer;

        public Action Wake => wake;

        public Queue<KernelConnection> Waiting { get; } = new();

        public ITcpSocket? Accept()
        {
            lock (tcp.gate) return Waiting.TryDequeue(out var next) ? next : null;
        }

        public void Dispose() => tcp.Remove(this);
    }
}
