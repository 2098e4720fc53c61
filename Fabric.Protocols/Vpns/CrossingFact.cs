namespace Fabric.Protocols.Vpns;

/// <summary>
/// What the public network derives for one VPN instance, or that instance for the public network. To the other it is a fact,
/// which is stored and so stands while the one that derived it restarts.
/// </summary>
internal abstract record CrossingFact(string Vpn) : Fact;
