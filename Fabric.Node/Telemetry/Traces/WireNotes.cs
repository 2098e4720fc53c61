using System.Security.Cryptography;
using System.Text;
using Fabric.Protocols.Bgp;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Registers;

namespace Fabric.Node.Telemetry.Traces;

/// <summary>
/// How a trace passes between a lab's routers with nothing added to their packets. The sender leaves its span under a digest
/// of the message, and a router that the message moves looks for it there. There are 65,536 places, and a note lasts a few seconds.
/// </summary>
internal sealed class WireNotes(TimeProvider time, Func<string, string?> read, Action<string, string> write)
{
    /// <summary>The same bytes may come again as a refresh, which has a cause of its own if it changes anything.</summary>
    private static readonly TimeSpan Life = TimeSpan.FromSeconds(5);

    /// <summary>For routers on one thread.</summary>
    public static WireNotes InMemory(TimeProvider time)
    {
        var notes = new Dictionary<string, string>();
        return new(time, notes.GetValueOrDefault, (place, note) => notes[place] = note);
    }

    /// <summary>For routers that are processes. A note that cannot be read or written only ends a trace early.</summary>
    public static WireNotes InFolder(string folder) => new(
        TimeProvider.System,
        place => Path.Combine(folder, place) is var path && File.Exists(path) ? Try(() => File.ReadAllText(path)) : null,
        (place, note) => Try(() =>
        {
            File.WriteAllText(Path.Combine(folder, place), note);
            return note;
        }));

    public void Leave(Datagram datagram, Cause cause) => Leave(DigestOf(datagram), cause);

    public Cause Find(Datagram datagram) => Find(DigestOf(datagram));

    public void Leave(Item order, Origin? origin)
    {
        if (origin is not null && order is Order && DigestOf(order) is { } digest) Leave(digest, Cause.Of(origin));
    }

    public Origin? Find(Item fact) => DigestOf(fact) is { } digest && Find(digest).Origins is [var origin, ..] ? origin : null;

    private static string? Try(Func<string> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static string DigestOf(Datagram datagram) =>
        Digest([.. Encoding.UTF8.GetBytes($"{datagram.Source} "), .. datagram.Payload.Span]);

    /// <summary>What goes in a TCP stream, or with data, is known by what it says: an order, and the fact that it becomes.</summary>
    private static string? DigestOf(Item item) => item switch
    {
        SaOrder or HeardSaFact => $"sa {Subject.ChannelOf(item)}",
        RegisterOrder or RegisteredFact => $"register {Subject.ChannelOf(item)}",
        BgpRouteOrder route => $"route {route.Nlri}",
        BgpPathFact path => $"route {path.Nlri}",
        _ => null,
    } is { } text ? Digest(Encoding.UTF8.GetBytes(text)) : null;

    private static string Digest(byte[] bytes) => Convert.ToHexString(SHA256.HashData(bytes));

    private void Leave(string digest, Cause cause) => write(digest[..4], $"{digest}\t{time.GetUtcNow().UtcTicks}\t{cause.Encode()}");

    private Cause Find(string digest) => read(digest[..4])?.Split('\t', 3) is [var of, var at, var cause]
        && of == digest && long.TryParse(at, out var ticks) && time.GetUtcNow().UtcTicks - ticks <= Life.Ticks
            ? Cause.Decode(cause)
            : default;
}
