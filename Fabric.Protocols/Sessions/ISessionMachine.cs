namespace Fabric.Protocols.Sessions;

/// <summary>
/// The part of MSDP or BGP that talks to one peer over TCP. It runs on the steward line card, and turns messages into facts and
/// standing orders into messages. So keepalives and hold timers run with no MPU alive, and a switchover is the same as for any other
/// state: facts are replayed, orders are given again, and only an order that differs reaches the machine.
/// <para>
/// The MPU starts a machine by giving a <see cref="PeerOrder"/>, and ends it by withdrawing that. Every item that is an
/// <see cref="IPeerItem"/> finds its machine by its protocol and peer. The machine connects and listens through its
/// <see cref="SessionContext"/>, and may have several connections at once.
/// </para>
/// <para>
/// Both ways are bounded. A peer is read a turn at a time, and TCP holds back the rest; the machine limits how many facts it keeps.
/// It sends its table only while <see cref="Connection.HasRoom"/>, and otherwise remembers which keys it owes.
/// </para>
/// </summary>
internal interface ISessionMachine
{
    /// <summary>When <see cref="Tick"/> next has something to do.</summary>
    Instant Deadline { get; }

    /// <summary>Its counts and timers, for a display that asks for <see cref="StateParts.Sessions"/>. Read after every turn.</summary>
    Reading? Reading { get; }

    /// <summary>
    /// An order that is new, different or withdrawn, or an event. The context's orders already show it. The <see cref="PeerOrder"/>
    /// comes here when it changes, but not at the start or the end.
    /// </summary>
    void Obey(Change change);

    /// <summary>A connection that it asked for is up, or the peer has made one.</summary>
    void OnOpened(Connection connection);

    /// <summary>One whole message with its header. The bytes are lent for this call.</summary>
    void OnMessage(Connection connection, ReadOnlySpan<byte> message);

    /// <summary>Multicast data, for a protocol that carries it.</summary>
    void OnPacket(CarriedPacket packet)
    {
    }

    /// <summary>A connection has failed to open, or has ended. It is not called for one that the machine has closed.</summary>
    void OnClosed(Connection connection, string reason);

    /// <summary>Runs the timers that are due, and sends what it owes. It is called after every turn, and when room has come free.</summary>
    void Tick();

    /// <summary>The last chance to send. Then its connections are closed and its facts withdrawn for it.</summary>
    void Stop();
}
