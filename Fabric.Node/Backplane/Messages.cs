using Akka.Actor;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Logging;

namespace Fabric.Node.Backplane;

/// <summary>Marks what may cross between cards. The serializer's allow-list is made of these types and no others.</summary>
internal interface ICardMessage;

/// <summary>From the backplane to its own card: another card can be reached.</summary>
internal sealed record CardSeen(CardId Card, IActorRef Actor)
{
    public string Release { get; init; } = ChassisDisplay.Release;
}

/// <summary>From the backplane to its own card, whenever they change: the running cards whose release it cannot work with.</summary>
internal sealed record CardsApart(IReadOnlyDictionary<CardId, string> Releases);

/// <summary>From the backplane to its own card: another card has died or gone silent.</summary>
internal sealed record CardLost(CardId Card);

/// <summary>What a card says of itself, whenever that changes and once a second. The election needs nothing else.</summary>
/// <param name="Card">The sender.</param>
/// <param name="Epoch">The newest that a line card has obeyed, or the one that an MPU's facts are from.</param>
/// <param name="State">A line card is up while it has an active MPU, and syncing without one.</param>
/// <param name="Revision">Of its configuration. The newest spreads to every card.</param>
/// <param name="Configuration">The text, only for a card that has an older one.</param>
internal sealed record Greeting(CardId Card, long Epoch, CardState State, long Revision, string? Configuration = null) : ICardMessage
{
    /// <summary>0 for a card that is not a process.</summary>
    public int ProcessId { get; init; }

    /// <summary>How many line cards an MPU reaches.</summary>
    public int LineCards { get; init; }

    public bool HasJournalFailed { get; init; }

    /// <summary>Every card goes by the active MPU's.</summary>
    public DebugSwitches Debugging { get; init; }
}

/// <summary>A message of a <see cref="Backplane.Session"/>. One without a body only shows that the session is alive.</summary>
internal sealed record Numbered(long Session, long Number, ICardMessage? Body) : ICardMessage;

/// <summary>The session is over, or is not known.</summary>
internal sealed record Closed(long Session) : ICardMessage;

/// <summary>Opens the session between a VPN instance on a line card and the same instance on the active MPU.</summary>
/// <param name="Session">Its id.</param>
/// <param name="Instance">The VPN instance.</param>
/// <param name="Slot">The line card.</param>
/// <param name="Epoch">The epoch that it obeys.</param>
/// <param name="Incarnation">Differs each time that the card's side starts.</param>
/// <param name="ResumeFrom">The oldest cursor that the card can carry on from; null if it must compare all facts.</param>
/// <param name="IsSteward">Whether the card has been looking after what belongs to no slot.</param>
/// <param name="RelearnTime">How long its protocols need before stale entries may be swept.</param>
internal sealed record Follow(
    long Session, string Instance, int Slot, long Epoch, long Incarnation, long? ResumeFrom, bool IsSteward, TimeSpan RelearnTime)
        : ICardMessage;

/// <summary>Some of the card's facts as the MPU has them. A new card adopts them, and one that ran on corrects them.</summary>
internal sealed record Recall(Parcel Facts) : ICardMessage;

/// <summary>
/// Accepts a <see cref="Follow"/>: from the report after <paramref name="Cursor"/>, or without one from the recalled facts.
/// </summary>
internal sealed record Attach(long? Cursor, bool IsSteward) : ICardMessage;

/// <summary>Changes to a card's facts. The card keeps each report until it is safe.</summary>
internal sealed record Report(long Sequence, Parcel Facts, bool IsCaughtUp) : ICardMessage;

/// <summary>
/// Reports up to <paramref name="Sequence"/> need no replay. The last that held anything to store was <paramref name="Cursor"/>.
/// </summary>
internal sealed record Safe(long Sequence, long Cursor) : ICardMessage;

internal sealed record Orders(Parcel Changes) : ICardMessage;

/// <summary>Sent back by whoever gets it, so that a long transfer goes at the receiver's pace.</summary>
internal sealed record Echo : ICardMessage;

/// <summary>Every order that still stands has been given again in this session, so the others can go.</summary>
internal sealed record Sweep : ICardMessage;

/// <summary>To the steward: another card may have believed that it was, and taken the devices, so they are to be taken back.</summary>
internal sealed record Reclaim : ICardMessage;

/// <summary>Opens the session in which a standby MPU copies the active one's stored facts.</summary>
internal sealed record Subscribe(long Session, long Epoch) : ICardMessage;

/// <summary>A part of the copy that such a session begins with.</summary>
internal sealed record Copy(string Instance, Parcel Facts) : ICardMessage;

internal sealed record CopyEnd : ICardMessage;

/// <summary>Changes since the copy was taken.</summary>
internal sealed record Replicate(string Instance, Parcel Changes) : ICardMessage;

/// <summary>From now on nothing is safe until the standby has it.</summary>
internal sealed record InStep : ICardMessage;

/// <summary>The active MPU asks the standby to claim the next epoch.</summary>
internal sealed record TakeOver : ICardMessage;

/// <summary>A display asks a line card for its readings.</summary>
internal sealed record Measure(StateParts Parts) : ICardMessage
{
    /// <summary>Whether a whole table's readings are to come a parcel at a time, each after the asker's <see cref="Echo"/>.</summary>
    public bool IsPaced { get; init; }
}

internal sealed record Measured(Parcel Readings, bool IsLast) : ICardMessage
{
    public bool AwaitsEcho { get; init; }
}

/// <summary>To an MPU: what the sender has logged, or heard of, since it last told that MPU.</summary>
internal sealed record Logged(Parcel Records) : ICardMessage;
