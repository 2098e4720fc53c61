using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Memory.Stack;

/// <summary>
/// The TCP of a simulated kernel. Its segments cross the simulated links like any other packet. It shares its IP stack's lock, and
/// sends only when a call is over, so no connection is entered twice.
/// </summary>
internal sealed class TcpStack(IpStack ip, Lock gate, TimeProvider time)
{
    private const int FirstEphemeralPort = 32768, EphemeralPorts = 28000;

    private readonly Dictionary<(Address, int, Address, int), (TcpConnection Connection, Process Owner)> connections = [];
    private readonly Dictionary<(int, Address, int?), Listener> listeners = [];
    private readonly Queue<HostPacket> outgoing = new();
    private int depth;
    private uint opened;

    /// <summary>The sockets of one process, which are closed when it is disposed.</summary>
    public Process NewProcess() => new(this);

    public Scope Enter()
    {
        gate.Enter();
        depth++;
        return new(this);
    }

    public T Run<T>(Func<T> read)
    {
        lock (gate) return read();
    }

    public ITimer NewTimer(Action fire) => time.CreateTimer(
        _ =>
        {
            using var scope = Enter();
            fire();
        },
        null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);

    public void Send(HostPacket packet) => outgoing.Enqueue(packet);

    public void Remove(TcpConnection connection) => connections.Remove(connection.Key);

    public void Receive(HostPacket packet)
    {
        using var _ = Enter();
        if (TcpSegment.Read(packet) is not { } segment) return;
        var (local, localPort, remote, remotePort) = (packet.Destination, segment.DestinationPort, packet.Source, segment.SourcePort);
        var known = connections.GetValueOrDefault((local, localPort, remote, remotePort)).Connection;
        var listener = known is null ? TcpPeer.Narrowest(listeners, localPort, remote) : null;
        var peer = known?.Peer ?? listener?.Peer ?? new(local, remote, localPort, byte.MaxValue, []);
        peer = peer with { Local = local, Remote = remote, Length = null };
        if (!TcpSegment.IsSignedWith(packet, peer.Key)) return;
        if (known is not null)
        {
            known.Receive(segment);
        }
        else if (segment.Controls is TcpControls.Syn && listener?.Peer.IsReachedAt(local) is true)
        {
            Add(new(this, peer, localPort, remotePort, NextSequence(), listener.Wake) { Opened = listener.Offer }, listener.Owner, segment);
        }
        else if (!segment.Has(TcpControls.Reset))
        {
            Send(new TcpSegment(localPort, remotePort, segment.Acknowledged, segment.End, TcpControls.Reset | TcpControls.Ack).To(peer));
        }
    }

    /// <summary>RFC 9293, 3.4.1: a clock that ticks every 4 µs.</summary>
    private uint NextSequence() => (uint)(time.GetUtcNow().UtcTicks / 40) + (++opened << 20);

    private void Add(TcpConnection connection, Process owner, TcpSegment? syn)
    {
        connections[connection.Key] = (connection, owner);
        connection.Begin(syn);
    }

    private TcpConnection Connect(TcpPeer peer, Action wake, Process owner)
    {
        using var _ = Enter();
        var device = ip.DeviceTowards(peer.Remote);
        if (peer.Local.IsAny && device is not null) peer = peer with { Local = device.AddressTowards(peer.Remote) };
        var (sequence, port) = (NextSequence(), FirstEphemeralPort + (int)(opened % EphemeralPorts));
        var connection = new TcpConnection(this, peer, port, peer.Port, sequence, wake);
        if (owner.HasEnded || device is null) connection.End("network is unreachable");
        else Add(connection, owner, syn: null);
        return connection;
    }

    private void Leave()
    {
        while (depth == 1 && outgoing.TryDequeue(out var packet)) ip.Send(packet);
        depth--;
        gate.Exit();
    }

    internal readonly ref struct Scope(TcpStack stack)
    {
        public void Dispose() => stack.Leave();
    }

    internal sealed class Process(TcpStack stack) : ITcp, IDisposable
    {
        public bool HasEnded { get; private set; }

        public ITcpSocket Connect(TcpPeer peer, Action wake) => stack.Connect(peer, wake, this);

        public ITcpListener Listen(TcpPeer peer, Action wake)
        {
            using var _ = stack.Enter();
            var listener = new Listener(stack, peer, wake, this);
            if (!HasEnded) stack.listeners[peer.Callers] = listener;
            return listener;
        }

        public void Dispose()
        {
            using var _ = stack.Enter();
            HasEnded = true;
            foreach (var listener in stack.listeners.Values.Where(each => each.Owner == this).ToList()) listener.Dispose();
            foreach (var (connection, _) in stack.connections.Values.Where(each => each.Owner == this).ToList()) connection.Dispose();
        }
    }

    private sealed class Listener(TcpStack stack, TcpPeer peer, Action wake, Process owner) : ITcpListener
    {
        private readonly Queue<TcpConnection> waiting = new();

        public TcpPeer Peer => peer;

        public Action Wake => wake;

        public Process Owner => owner;

        private bool IsListening => stack.listeners.GetValueOrDefault(peer.Callers) == this;

        public bool Offer(TcpConnection connection)
        {
            if (!IsListening || waiting.Count >= peer.Backlog) return false;
            waiting.Enqueue(connection);
            return true;
        }

        public ITcpSocket? Accept() => stack.Run(() => waiting.TryDequeue(out var next) ? next : null);

        public void Dispose()
        {
            using var _ = stack.Enter();
            if (IsListening) stack.listeners.Remove(peer.Callers);
            while (waiting.TryDequeue(out var connection)) connection.Dispose();
        }
    }
}
