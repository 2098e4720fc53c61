using Akka.Actor;
using Akka.Util;
using Fabric.Node.Telemetry;

namespace Fabric.Node.Backplane;

/// <summary>
/// Changes, and what caused them. Within a process it goes as it is. Between processes it goes in the
/// versioned encoding that the journal uses, which is also many times faster than reflection.
/// </summary>
internal sealed record Parcel(Change[] Changes, Cause Cause = default) : ISurrogated, ICardMessage
{
    /// <summary>Keeps a message far below the transport's frame size, and an actor's turn short.</summary>
    public const int MaxChanges = 2000;

    public static IEnumerable<Parcel> Split(IEnumerable<Change> changes, Cause cause = default) =>
        changes.Chunk(MaxChanges).Select(some => new Parcel(some, cause));

    public static IEnumerable<Parcel> Split(IEnumerable<Item> items) => Split(items.Select(item => new Change(item)));

    public ISurrogate ToSurrogate(ActorSystem system) => new Packed(ItemCodec.Encode(Changes), Cause.Encode());

    /// <summary>A release that cannot read the cause goes on without it.</summary>
    internal sealed record Packed(byte[] Changes, string? TraceParent) : ISurrogate, ICardMessage
    {
        public ISurrogated FromSurrogate(ActorSystem system) =>
            new Parcel(ItemCodec.Decode(Changes, skipsUnknown: true), Cause.Decode(TraceParent));
    }
}
