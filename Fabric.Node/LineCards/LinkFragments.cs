using Fabric.Dataplane.Memory.Stack;

namespace Fabric.Node.LineCards;

/// <summary>
/// IP fragments of the messages that go to a link's groups, which pass no kernel. A Bootstrap message that may not be split
/// semantically needs them. Any thread may call.
/// </summary>
internal sealed class LinkFragments(TimeProvider time)
{
    private const int MacsLength = 12, EthernetLength = 14;

    private readonly Reassembler reassembler = new(time);
    private readonly Lock gate = new();
    private uint lastId;

    /// <summary>The frames in which an untagged frame fits its link.</summary>
    public IEnumerable<byte[]> Split(byte[] frame, int mtu) =>
        frame.Length - EthernetLength > mtu && IpPacket.Read(frame.AsSpan(MacsLength)) is { } whole
            ? IpPacket.FromSource(whole.Content, Interlocked.Increment(ref lastId), mtu).Select(part => Framed(frame, part))
            : [frame];

    /// <summary>The frame itself, or the whole that it completes; null for any other fragment.</summary>
    public byte[]? Join(byte[] frame)
    {
        if (frame.Length < EthernetLength || IpPacket.Read(frame.AsSpan(MacsLength)) is not { Fragment: not null } part) return frame;
        lock (gate)
        {
            return reassembler.Add(part) is { } whole ? Framed(frame, IpPacket.Of(whole)) : null;
        }
    }

    private static byte[] Framed(byte[] like, IpPacket packet) => [.. like.AsSpan(0, EthernetLength), .. packet.Bytes];
}
