namespace Fabric.Dataplane.Hosting;

/// <summary>
/// What joins a line card to those on other hosts. Each of their ports has a stand-in here, a device that sends by that port.
/// The steward's stand-ins receive too, so its stack routes unicast for the whole chassis. Any thread may call.
/// </summary>
internal interface IFabricLink
{
    /// <summary>Slots are below this, and a card's port numbers differ in their remainders by it.</summary>
    const int Width = 64;

    /// <summary>The address on the link of each line card, this one too, by slot.</summary>
    void SetCards(IReadOnlyDictionary<int, Address> cards);

    void SetSteward(int slot);

    /// <summary>Makes the stand-ins exactly these. A card that is not the steward also gives up the routes that it had as one.</summary>
    void Keep(IReadOnlyList<StandIn> all, bool isSteward);
}

internal sealed record StandIn(InterfaceName Port, MacAddress Mac, int Mtu, bool IsEnabled, bool HasCarrier, Prefix[] Addresses);
