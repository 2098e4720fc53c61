using Fabric.Dataplane.Hosting;
using Fabric.Node.Sessions;
using Fabric.Protocols.Bgp;
using Fabric.Protocols.Bgp.Peering;
using Fabric.Protocols.Bgp.Wire;
using Fabric.Protocols.Sessions;

namespace Fabric.Tests.Protocols.Bgp.Peering;

/// <summary>The far end, 10.0.0.2 in AS 65002, of a session that a router in AS 65001 keeps from 10.0.0.1.</summary>
internal sealed class ScriptedPeer : ITcp, ITcpListener
{
    public static readonly Address Near = Address.Parse("10.0.0.1"), Far = Address.Parse("10.0.0.2");

    private readonly Queue<Line> backlog = [];
    private readonly BgpSession machine;
    private readonly PeerSockets sockets;
    private bool isWoken;

    public ScriptedPeer(string routerId = "10.0.0.1", int limit = 100_000)
    {
        var order = new BgpPeerOrder(Far, new(Near, Far, 179), 65001, 65002, Address.Parse(routerId))
        {
            Families = [(BgpFamily.IPv4Unicast, limit)],
        };
        Context = new(order, new(1));
        machine = new(Context);
        sockets = new(this, () => isWoken = true, BgpMessage.Framing, Context, machine);
        Run();
    }

    public SessionContext Context { get; }

    /// <summary>The connections that the router has begun, and when.</summary>
    public List<(Line Line, Instant At)> Attempts { get; } = [];

    public BgpState State => Context.Facts.OfType<BgpSessionFact>().Single().State;

    public IEnumerable<string> Routes => Context.Facts.OfType<BgpPathFact>().Select(path => $"{path.Nlri.Prefix}").Order();

    public BgpReading Reading => (BgpReading)machine.Reading;

    /// <summary>Accepts the router's last attempt.</summary>
    public Line Answer() => Attempts[^1].Line.Open();

    public Line Dial()
    {
        var line = new Line(this);
        backlog.Enqueue(line);
        return line.Open();
    }

    /// <summary>Leads the router's attempt to a state, and passes over what it has said on the way.</summary>
    public Line Reach(BgpState state)
    {
        var line = Answer();
        if (state >= BgpState.OpenConfirm) line.Say(BgpHex.OpenOf());
        if (state >= BgpState.Established) line.Say(BgpHex.Alive);
        line.Hear();
        return line;
    }

    public void Obey(params IEnumerable<Change> changes)
    {
        foreach (var change in changes)
        {
            if (change.Item is PeerOrder order) Context.Order = order;
            else if (change.Item is Order) Context.Orders.Apply(change);
            machine.Obey(change);
        }

        Run();
    }

    public void Wait(double seconds)
    {
        var end = Context.Now + TimeSpan.FromSeconds(seconds);
        while (Context.Now < end)
        {
            Context.Now = Instant.Min(end, sockets.Deadline);
            Run();
        }
    }

    ITcpSocket ITcp.Connect(TcpPeer peer, Action wake)
    {
        Attempts.Add((new(this), Context.Now));
        return Attempts[^1].Line;
    }

    ITcpListener ITcp.Listen(TcpPeer peer, Action wake) => this;

    ITcpSocket ITcpListener.Accept() => backlog.TryDequeue(out var line) ? line : null;

    void IDisposable.Dispose() => backlog.Clear();

    private void Run()
    {
        for (isWoken = true; isWoken; sockets.Run()) isWoken = false;
    }

    /// <summary>One connection, which takes no more from the router while its window is unread.</summary>
    internal sealed class Line(ScriptedPeer peer) : ITcpSocket
    {
        private const int Window = 8192;

        private readonly ByteQueue said = new(), unheard = new();

        public (Address Local, int LocalPort, int RemotePort)? Ends { get; private set; }

        public Address Remote => Far;

        public Action Wake { get; set; }

        public string Failure { get; private set; }

        public bool IsClosed { get; private set; }

        public Line Open()
        {
            Ends = (Near, 40000, 179);
            peer.Run();
            return this;
        }

        public void Break()
        {
            Failure = "the connection was reset";
            peer.Run();
        }

        public void Say(string hex) => Say(BgpHex.Bytes(hex));

        public void Say(ReadOnlySpan<byte> bytes)
        {
            said.Add(bytes);
            peer.Run();
        }

        /// <summary>Reads until the router has no more to say.</summary>
        public List<BgpMessage> Hear()
        {
            var messages = new List<BgpMessage>();
            for (; BgpMessage.Framing.Next(unheard.Span) is > 0 and var length; peer.Run())
            {
                messages.Add(BgpMessage.Parse(unheard.Span[..length], new(true, true)));
                unheard.Remove(length);
            }

            return messages;
        }

        /// <summary>As <see cref="Hear"/>: each message's type, or a Notification's numbers.</summary>
        public string HearInBrief() =>
            string.Join(' ', Hear().Select(each => each is Notification error ? error.Text.Split(' ')[0] : each.GetType().Name));

        int ITcpSocket.Read(Span<byte> into)
        {
            var count = Math.Min(into.Length, said.Length);
            said.Span[..count].CopyTo(into);
            said.Remove(count);
            return count;
        }

        int ITcpSocket.Write(ReadOnlySpan<byte> bytes)
        {
            var count = Math.Min(bytes.Length, Window - unheard.Length);
            unheard.Add(bytes[..count]);
            return count;
        }

        void IDisposable.Dispose() => IsClosed = true;
    }
}
