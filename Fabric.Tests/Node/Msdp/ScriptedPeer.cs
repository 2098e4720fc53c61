using Fabric.Dataplane.Hosting;
using Fabric.Node.Sessions;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Msdp.Wire;
using Fabric.Protocols.Sessions;

namespace Fabric.Tests.Node.Msdp;

/// <summary>One MSDP session, whose TCP and clock are the test's. Every attempt to connect succeeds.</summary>
internal sealed class ScriptedPeer : ITcp, ITcpSocket
{
    public static readonly Address Peer = Address.Parse("10.0.0.2");

    private readonly ByteQueue incoming = new(), outgoing = new();
    private readonly MsdpSession machine;
    private readonly PeerSockets sockets;
    private bool isWoken;

    public ScriptedPeer()
    {
        var ends = new Endpoint(Address.Parse("10.0.0.1"), Peer, MsdpMessage.Port);
        Context = new(new MsdpPeerOrder(Peer, ends, MsdpTimers.Default) { IsReachable = true, Caches = true }, new(1)) { Now = new(1000) };
        machine = new(Context);
        sockets = new(this, () => isWoken = true, MsdpMessage.Framing, Context, machine);
        Run();
        Take();
    }

    public SessionContext Context { get; }

    public MsdpPeerOrder Order => (MsdpPeerOrder)Context.Order;

    public bool IsReading { get; set; } = true;

    public MsdpSessionFact Session => Context.Facts.OfType<MsdpSessionFact>().Single();

    public MsdpReading Counts => (MsdpReading)machine.Reading;

    public IEnumerable<Channel> Heard => Context.Facts.OfType<HeardSaFact>().Select(sa => sa.Channel).Order();

    (Address Local, int LocalPort, int RemotePort)? ITcpSocket.Ends => (Order.Endpoint.Local, 49152, MsdpMessage.Port);

    Address ITcpSocket.Remote => Peer;

    Action ITcpSocket.Wake { get; set; }

    string ITcpSocket.Failure => null;

    public void Say(ReadOnlySpan<byte> bytes)
    {
        incoming.Add(bytes);
        Run();
    }

    public void Obey(params IEnumerable<Order> orders)
    {
        foreach (var order in orders)
        {
            if (order is PeerOrder next) Context.Order = next;
            else Context.Orders.Put(order);
            machine.Obey(new(order));
        }

        Run();
    }

    public void Wait(int seconds)
    {
        var end = Context.Now + TimeSpan.FromSeconds(seconds);
        for (Run(); Context.Now < end; Run())
            Context.Now = Instant.Min(end, Instant.Max(sockets.Deadline, new(Context.Now.Milliseconds + 1)));
    }

    /// <summary>What the router has sent since the last call.</summary>
    public List<MsdpMessage> Take()
    {
        List<MsdpMessage> messages = [];
        while (MsdpMessage.Framing.Next(outgoing.Span) is > 0 and var length)
        {
            var (message, fault) = MsdpMessage.Parse(outgoing.Span[..length]);
            Assert.Null(fault);
            messages.Add(message);
            outgoing.Remove(length);
        }

        return messages;
    }

    public void Dispose() => incoming.Remove(incoming.Length);

    ITcpSocket ITcp.Connect(TcpPeer peer, Action wake)
    {
        wake();
        return this;
    }

    ITcpListener ITcp.Listen(TcpPeer peer, Action wake) => throw new InvalidOperationException("The lower address does not listen.");

    int ITcpSocket.Read(Span<byte> into)
    {
        var count = Math.Min(into.Length, incoming.Length);
        incoming.Span[..count].CopyTo(into);
        incoming.Remove(count);
        return count;
    }

    int ITcpSocket.Write(ReadOnlySpan<byte> bytes)
    {
        if (IsReading) outgoing.Add(bytes);
        return IsReading ? bytes.Length : 0;
    }

    private void Run()
    {
        do
        {
            isWoken = false;
            sockets.Run();
        }
        while (isWoken);
    }
}
