using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Bgp;

/// <summary>How a display or a reset picks peers: by address, by subnet, or by a value that it names "group".</summary>
internal static class PeerFilter
{
    public const string Syntax = "<peer:endpoint> [ <length:0..128> ]";

    public static bool Admits(Arguments filter, PeerPlan peer) =>
        filter.Admits("group", peer.Options.Group) && Named(filter)?.Contains(peer.Address) is not false;

    /// <summary>Whether it may admit a dynamic peer of this subnet.</summary>
    public static bool Touches(Arguments filter, PeerPlan range) =>
        filter.Admits("group", range.Options.Group) && Named(filter)?.Overlaps(range.Subnet!.Value) is not false;

    public static Prefix? Named(Arguments filter) => filter.Find<Address>("peer") is { } named
        ? new Prefix(named, Math.Min(filter.FindNumber("length") ?? int.MaxValue, named.Family.AddressBits))
        : null;
}
