namespace Fabric.Dataplane.Table;

/// <summary>
/// The entries of a VLAN's own domain that are not for one group. No data is looked up by these keys, so they cannot clash with one.
/// </summary>
internal static class BridgeKeys
{
    /// <summary>Where data goes besides the list of its entry, so that a new router port touches no entry.</summary>
    public static EntryKey Routers(InterfaceName bridge, Family family) =>
        new(bridge, Channel.Shared(family.Pick(new(0, 0xFFFF_E000_0002), new Address(0xFF02UL << 48, 2))));

    /// <summary>Where data without an entry goes. It is flooded while there is no such list.</summary>
    public static EntryKey Unknown(InterfaceName bridge, Family family) => new(bridge, Channel.Shared(Address.Any(family)));

    /// <summary>Where frames for a static multicast MAC address go, unless they are data with an entry.</summary>
    public static EntryKey Of(InterfaceName bridge, MacAddress mac) => new(bridge, Channel.Shared(new(1, mac.Bits)));

    public static bool IsOfMac(EntryKey key) => key.Channel.Group.High == 1;
}
