using Akka.Actor;

namespace Fabric.Node.Backplane;

/// <summary>
/// One end of an ordered stream between two actors. The transport may drop messages when a connection fails. A session never
/// resends: it notices the gap or the silence and ends, and the end that opened it opens another, which compares state afresh.
/// </summary>
internal sealed class Session(long id, IActorRef self, IActorRef? peer = null)
{
    private const int MaxSilentBeats = 5;

    private long sent;
    private long received;
    private int silentBeats;

    public long Id => id;

    /// <summary>The end that opened the session learns this from the first answer.</summary>
    public IActorRef? Peer { get; private set; } = peer;

    public void Send(ICardMessage? body) => Peer?.Tell(new Numbered(id, ++sent, body), self);

    /// <summary>False if a message before this one is missing.</summary>
    public bool Accept(Numbered message, IActorRef sender)
    {
        Peer ??= sender;
        silentBeats = 0;
        return message.Number == ++received;
    }

    /// <summary>To be called once a second. False if the other end has gone silent, or never answered.</summary>
    public bool Beat()
    {
        Send(null);
        return ++silentBeats <= (Peer is null ? 1 : MaxSilentBeats);
    }

    public void Close() => Peer?.Tell(new Closed(id), self);
}
