using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Bgp;

/// <summary>How a display or a reset picks peers: by address, by subnet, or by a value that it names "group".</summary>
internal static class PeerFilter
{
    public const string Syntax = "<peer:endpoint> [ <length:0..128> ]";

    public static bool Admits(Arguments filter, PeerPlan peer) => filter.Admits("group", peer.Options.Group)
        && (filter.Find<Address>("peer") is not { } named
            || new Prefix(named, Math.Min(filter.FindNumber("length") ?? int.MaxValue, named.Family.AddressBits)).Contains(peer.Address));
}
