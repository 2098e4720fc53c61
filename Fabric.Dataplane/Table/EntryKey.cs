namespace Fabric.Dataplane.Table;

/// <summary>
/// What a multicast packet is looked up by: first with its source, then with any source.
/// The domain is where it came in, so the RPF check is the lookup itself. A routed port is a domain of its own,
/// and a Vlan-interface is the domain of what is routed out of its VLAN. What is bridged is looked up under the VLAN's own name.
/// </summary>
internal readonly record struct EntryKey(InterfaceName Domain, Channel Channel);
