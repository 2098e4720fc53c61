using Fabric.Protocols.Bfd.Wire;

namespace Fabric.Protocols.Bfd;

/// <summary>
/// The state variables of a session in asynchronous mode and the active role, and what each event does to them (RFC 5880, 6.8).
/// <see cref="BfdPeer"/> runs its timers.
/// </summary>
/// <param name="LocalDiscriminator">bfd.LocalDiscr.</param>
/// <param name="Advertised">The timers that its packets carry.</param>
internal sealed record BfdSession(uint LocalDiscriminator, BfdTimers Advertised)
{
    private static readonly TimeSpan SlowInterval = TimeSpan.FromSeconds(1);

    public SessionState State { get; init; } = SessionState.Down;

    public Diagnostic Diagnostic { get; init; }

    /// <summary>While a Poll Sequence runs, the timers from before it. The peer may still be going by them.</summary>
    public BfdTimers? Superseded { get; init; }

    /// <summary>Zero while the peer has not been heard for a detection time.</summary>
    public uint RemoteDiscriminator { get; init; }

    public SessionState RemoteState { get; init; } = SessionState.Down;

    public bool RemoteDemands { get; init; }

    public BfdTimers Remote { get; init; } = new(TimeSpan.Zero, TimeSpan.FromMicroseconds(1), 0);

    /// <summary>The time between periodic packets before jitter, or null if the peer wants none (6.8.7).</summary>
    public TimeSpan? TransmitInterval =>
        Remote.Receive == TimeSpan.Zero
        || this is { RemoteDemands: true, State: SessionState.Up, RemoteState: SessionState.Up, Superseded: null }
            ? null
            : Longer(Advertised.Transmit < Agreed.Transmit ? Advertised.Transmit : Agreed.Transmit, Remote.Receive);

    /// <summary>Null while there is no peer to miss (6.8.4).</summary>
    public TimeSpan? DetectionTime =>
        RemoteDiscriminator == 0 ? null : Remote.Multiplier * Longer(Longer(Advertised.Receive, Agreed.Receive), Remote.Transmit);

    /// <summary>The next periodic packet. The session lives on a line card, and so is independent of the control plane.</summary>
    public ControlPacket Packet => new(State, LocalDiscriminator, RemoteDiscriminator, Advertised)
    {
        Diagnostic = Diagnostic,
        Bits = ControlBits.ControlPlaneIndependent | (Superseded is null ? ControlBits.None : ControlBits.Poll),
    };

    /// <summary>The answer to a Poll.</summary>
    public ControlPacket Final => Packet with { Bits = ControlBits.ControlPlaneIndependent | ControlBits.Final };

    /// <summary>An Up session neither sends more slowly nor expects sooner until the peer has agreed (6.8.3).</summary>
    private BfdTimers Agreed => State is SessionState.Up ? Superseded ?? Advertised : Advertised;

    public static BfdSession Begin(uint discriminator, BfdTimers wanted) => new(discriminator, Slowed(wanted));

    /// <summary>Section 6.8.6, for a packet that has passed its checks.</summary>
    public BfdSession OnPacket(ControlPacket packet)
    {
        var heard = this with
        {
            RemoteDiscriminator = packet.MyDiscriminator,
            RemoteState = packet.State,
            RemoteDemands = packet.Has(ControlBits.Demand),
            Remote = packet.Timers,
            Superseded = packet.Has(ControlBits.Final) ? null : Superseded,
        };
        return (State, packet.State) switch
        {
            (SessionState.Down, SessionState.Down) => heard with { State = SessionState.Init },
            (SessionState.Down, SessionState.Init) or (SessionState.Init, SessionState.Init or SessionState.Up) =>
                heard.In(SessionState.Up, Diagnostic.None),
            (SessionState.Init or SessionState.Up, SessionState.AdminDown) or (SessionState.Up, SessionState.Down) =>
                heard.In(SessionState.Down, Diagnostic.NeighborSignaledDown),
            _ => heard,
        };
    }

    public BfdSession OnDetectionTime() =>
        (State is SessionState.Init or SessionState.Up ? In(SessionState.Down, Diagnostic.DetectionTimeExpired) : this) with
        {
            RemoteDiscriminator = 0,
        };

    /// <summary>Section 6.8.16.</summary>
    public BfdSession Disabled() => In(SessionState.AdminDown, Diagnostic.AdministrativelyDown);

    public BfdSession Enabled() => State is SessionState.AdminDown ? this with { State = SessionState.Down } : this;

    /// <summary>
    /// Moves toward the configured timers, at the slow rate unless it is Up. A new interval starts a Poll Sequence, and on an Up session
    /// waits for the end of the one before, whose Final would be taken for its own (6.8.3).
    /// </summary>
    public BfdSession Toward(BfdTimers wanted)
    {
        var next = State is SessionState.Up ? wanted : Slowed(wanted);
        if (next == Advertised) return this;
        return (next.Transmit, next.Receive) == (Advertised.Transmit, Advertised.Receive)
            || this is { State: SessionState.Up, Superseded: not null }
            ? this with { Advertised = Advertised with { Multiplier = next.Multiplier } }
            : this with { Advertised = next, Superseded = Advertised };
    }

    private static BfdTimers Slowed(BfdTimers timers) => timers with { Transmit = Longer(timers.Transmit, SlowInterval) };

    private static TimeSpan Longer(TimeSpan a, TimeSpan b) => a > b ? a : b;

    private BfdSession In(SessionState state, Diagnostic why) => this with { State = state, Diagnostic = why };
}
