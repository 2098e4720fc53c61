using Fabric.Protocols.Msdp.Wire;

namespace Fabric.Protocols.Msdp;

/// <summary>A peer's messages one way.</summary>
/// <param name="ByType">For each <see cref="MsdpType"/>, and at 0 for unknown types.</param>
/// <param name="WithData">SAs that carried a packet.</param>
/// <param name="Discarded">Messages of which all or a part was dropped.</param>
/// <param name="QueuedBytes">Those that wait on the card.</param>
internal sealed record MessageCounts(ValueList<long> ByType, long WithData = 0, long Discarded = 0, int QueuedBytes = 0)
{
    public static MessageCounts None { get; } = new(new ValueList<long>(new long[(int)MsdpType.TracerouteReply + 1]));

    public static MessageCounts Read(Unpacker from) =>
        new(from.List(each => each.Number()), from.Number(), from.Number(), (int)from.Number());

    public MessageCounts After(MsdpMessage message)
    {
        long[] counts = [.. ByType];
        counts[Enum.IsDefined(message.Type) ? (int)message.Type : 0]++;
        return this with { ByType = new(counts), WithData = WithData + (message is SourceActive { Data.Count: > 0 } ? 1 : 0) };
    }

    public MessageCounts AfterDiscard() => this with { Discarded = Discarded + 1 };

    public void Write(Packer packer) =>
        packer.List(ByType, (each, count) => each.Number(count)).Number(WithData).Number(Discarded).Number(QueuedBytes);
}

/// <summary>A peer's counters since they were last cleared.</summary>
internal sealed record MsdpReading(Address Peer, Instant Since, MessageCounts In, MessageCounts Out) : Reading
{
    public override ItemKey Key => new(ItemKind.MsdpReading, A: Peer);

    public static MsdpReading Read(Unpacker from) =>
        new(from.Address(), from.Instant(), MessageCounts.Read(from), MessageCounts.Read(from));

    public override void Write(Packer packer)
    {
        packer.Address(Peer).Instant(Since);
        In.Write(packer);
        Out.Write(packer);
    }
}
