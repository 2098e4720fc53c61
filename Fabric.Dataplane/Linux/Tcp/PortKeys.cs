using System.Net.Sockets;
using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Linux.Tcp;

/// <summary>
/// The MD5 keys of one listening socket. The kernel takes the key of the longest prefix, and has no way to say that a prefix has none.
/// So a subnet's key is set in pieces that leave out the narrower listeners without one.
/// </summary>
internal sealed class PortKeys(Socket socket)
{
    private readonly Dictionary<Prefix, byte[]> present = [];

    public Socket Socket => socket;

    /// <summary>New keys come before old ones go, so no caller is ever let in unsigned between the two.</summary>
    public void Follow(IReadOnlyList<TcpPeer> listeners)
    {
        var wanted = new Dictionary<Prefix, byte[]>();
        foreach (var signed in listeners.Where(each => each.Key.Length > 0).OrderBy(Narrowness))
        {
            var unsigned = (signed.Length is null ? [] : listeners)
                .Where(each => each.Key.Length == 0 && Narrowness(each) > Narrowness(signed));
            foreach (var piece in Around(PrefixOf(signed), [.. unsigned.Select(PrefixOf)])) wanted[piece] = signed.Key;
        }

        foreach (var (prefix, key) in wanted.Where(each => !each.Value.AsSpan().SequenceEqual(present.GetValueOrDefault(each.Key))))
        {
            TcpOptions.SetKey(socket, prefix, key);
            present[prefix] = key;
        }

        foreach (var prefix in present.Keys.Where(each => !wanted.ContainsKey(each)).ToList())
        {
            TcpOptions.SetKey(socket, prefix, []);
            present.Remove(prefix);
        }
    }

    private static int Narrowness(TcpPeer listener) => listener.Length ?? int.MaxValue;

    private static Prefix PrefixOf(TcpPeer listener) => new(listener.Remote, listener.Length ?? listener.Remote.Family.AddressBits);

    private static IEnumerable<Prefix> Around(Prefix whole, List<Prefix> holes)
    {
        var inside = holes.FindAll(hole => whole.Contains(hole.Address));
        if (inside is []) return [whole];
        if (inside.Contains(whole)) return [];
        var half = whole.Length + 1;
        return Around(new(whole.Address, half), inside).Concat(Around(new(whole.Last.Masked(half), half), inside));
    }
}
