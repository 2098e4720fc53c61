using Fabric.Protocols.Msdp.Wire;
using Fabric.Tests.Dataplane;

namespace Fabric.Tests.Node.Msdp;

internal static class Announcements
{
    /// <summary>In ascending order, with a hundred sources in each group.</summary>
    public static Channel[] Channels(int count, int first = 0) =>
        [.. Enumerable.Range(first, count).Select(n => Frames.Channel($"10.9.0.{n % 100 + 1}", $"225.0.{n / 25_600}.{n / 100 % 256}"))];

    /// <summary>SAs of 120 entries, which fit in one segment as other routers' do.</summary>
    public static byte[] Of(Address rp, IEnumerable<Channel> channels) =>
        [.. channels.Chunk(120).SelectMany(some => new SourceActive(rp, [.. some]).Write())];

    public static IEnumerable<Channel> In(IEnumerable<MsdpMessage> messages) =>
        messages.OfType<SourceActive>().SelectMany(sa => sa.Entries).Order();
}
