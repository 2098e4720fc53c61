using System.Globalization;

namespace Fabric.Protocols.Addressing;

/// <summary>
/// An interface's name packed into 32 bits: five for its kind, then a number, or 7, 4 and 16 for slot, subslot and port.
/// The name is its own identifier on every card, in the journal and in the forwarder, so none is ever allocated.
/// </summary>
internal readonly record struct InterfaceName(uint Bits) : IComparable<InterfaceName>
{
    public const int MaxSlot = 127, MaxVlan = 4094, MaxTunnel = 4095;

    public const int MaxMTunnel = 1023;

    private const int MaxAggregate = 1024, MaxLoopBack = 1023, FirstLabel = 1024;

    /// <summary>The interface types in the order in which an abbreviation is tried.</summary>
    public static IReadOnlyList<(InterfaceKind Kind, string Name, string Brief)> Kinds { get; } =
    [
        (InterfaceKind.GigabitEthernet, "GigabitEthernet", "GE"),
        (InterfaceKind.TenGigabitEthernet, "Ten-GigabitEthernet", "XGE"),
        (InterfaceKind.TwentyFiveGigE, "Twenty-FiveGigE", "WGE"),
        (InterfaceKind.FortyGigE, "FortyGigE", "FGE"),
        (InterfaceKind.HundredGigE, "HundredGigE", "HGE"),
        (InterfaceKind.Ethernet, "Ethernet", "Eth"),
        (InterfaceKind.BridgeAggregation, "Bridge-Aggregation", "BAGG"),
        (InterfaceKind.LoopBack, "LoopBack", "Loop"),
        (InterfaceKind.VlanInterface, "Vlan-interface", "Vlan"),
        (InterfaceKind.Tunnel, "Tunnel", "Tun"),
        (InterfaceKind.MTunnel, "MTunnel", "MTun"),
    ];

    public static InterfaceName None => default;

    /// <summary>Where Registers come and go, and all other unicast PIM that is for no one link.</summary>
    public static InterfaceName RegisterTunnel => new((uint)InterfaceKind.RegisterTunnel << 27);

    public InterfaceKind Kind => (InterfaceKind)(Bits >> 27);

    public bool IsNone => Bits == 0;

    public bool IsPort => Kind >= InterfaceKind.Ethernet;

    public bool IsVlanInterface => Kind is InterfaceKind.VlanInterface;

    /// <summary>Whether it names a bridge: the owner of what is snooped there, and the domain of its entries.</summary>
    public bool IsBridge => IsVlan || IsVsi;

    public bool IsVsi => Kind is InterfaceKind.Vsi;

    /// <summary>What a forwarder calls a bridge: a VLAN's number, or one above them all for a VSI.</summary>
    public int BridgeNumber => IsVlan ? Index : (int)Bits;

    public bool IsVlan => Kind is InterfaceKind.Vlan;

    /// <summary>Whether it starts in bridge mode.</summary>
    public bool MayBridge => IsPort || IsAggregate;

    public bool IsAggregate => Kind is InterfaceKind.BridgeAggregation;

    /// <summary>The number of what is not a port.</summary>
    public int Index => (int)(Bits & 0x7FF_FFFF);

    public bool IsTunnel => Kind is InterfaceKind.Tunnel;

    public bool IsMTunnel => Kind is InterfaceKind.MTunnel;

    public bool IsProviderSide => Kind is InterfaceKind.ProviderSide;

    /// <summary>Whether it is either of a multicast domain's interfaces, which have no subnet.</summary>
    public bool IsOfDomain => IsMTunnel || IsProviderSide;

    /// <summary>Of an MTunnel.</summary>
    public InterfaceName ProviderSide => new((uint)InterfaceKind.ProviderSide << 27 | (uint)Index);

    /// <summary>The MPLS label of the unicast that is to come in by an MTunnel.</summary>
    public int Label => FirstLabel + Index;

    /// <summary>Whether it is a network device that the steward makes, and that every card sees.</summary>
    public bool IsVirtualDevice => IsVlanInterface || IsTunnel || IsOfDomain;

    /// <summary>Whether it is a network device of its own, and is down without one.</summary>
    public bool HasDevice => IsPort || IsVirtualDevice;

    /// <summary>The VLAN of a Vlan-interface.</summary>
    public int? Vlan => IsVlanInterface ? (int)(Bits & 0xFFF) : null;

    /// <summary>The slot of a port; a logical interface belongs to none.</summary>
    public int? Slot => IsPort ? (int)(Bits >> 20 & MaxSlot) : null;

    /// <summary>The short form that tables use, such as GE1/0/1.</summary>
    public string Brief => IsNone ? "NULL" : Spelling.Brief + Number;

    private string Number => IsPort ? $"{Slot}/{Bits >> 16 & 0xF}/{Bits & 0xFFFF}" : $"{Index}";

    private (InterfaceKind Kind, string Name, string Brief) Spelling
    {
        get
        {
            var kind = Kind;
            return kind switch
            {
                InterfaceKind.RegisterTunnel => (kind, "Register-Tunnel", "Reg"),
                InterfaceKind.ProviderSide => (kind, "MTunnel", "MTun"),
                InterfaceKind.Vlan => (kind, "VLAN ", "VLAN"),
                InterfaceKind.Vsi => (kind, "VSI index ", "VSI"),
                _ => Kinds.First(known => known.Kind == kind),
            };
        }
    }

    public static InterfaceName OfMTunnel(int number) => new((uint)InterfaceKind.MTunnel << 27 | (uint)number);

    /// <summary>None for a label that no MTunnel can have.</summary>
    public static InterfaceName OfLabel(int label) =>
        label - FirstLabel is >= 0 and <= MaxMTunnel and var number ? OfMTunnel(number) : None;

    public static InterfaceName OfVlan(int vlan) => new((uint)InterfaceKind.VlanInterface << 27 | (uint)vlan);

    /// <summary>The reverse of <see cref="BridgeNumber"/>.</summary>
    public static InterfaceName OfBridge(int number) =>
        new(number >> 27 == 0 ? (uint)InterfaceKind.Vlan << 27 | (uint)number : (uint)number);

    /// <summary>The hash is FNV-1a. Journals and forwarding tables hold it, so it never changes.</summary>
    public static InterfaceName OfVsi(string name) =>
        new((uint)InterfaceKind.Vsi << 27 | name.Aggregate(0x811C_9DC5, (hash, letter) => (hash ^ letter) * 0x0100_0193) & 0x7FF_FFFF);

    public static InterfaceName OfTunnel(int number) => new((uint)InterfaceKind.Tunnel << 27 | (uint)number);

    public static InterfaceName OfAggregate(int number) => new((uint)InterfaceKind.BridgeAggregation << 27 | (uint)number);

    public static InterfaceName Parse(string text) =>
        TryParse(text, out var name) ? name : throw new FormatException($"'{text}' is not an interface name.");

    /// <summary>Reads a type, whole or cut short and in any case, then its number, with or without a space between.</summary>
    public static bool TryParse(string text, out InterfaceName name)
    {
        name = default;
        var digit = text.AsSpan().IndexOfAnyInRange('0', '9');
        return digit > 0 && TryParseKind(text[..digit].TrimEnd(), out var kind) && TryCreate(kind, text[digit..], out name);
    }

    public static bool TryParseKind(string text, out InterfaceKind kind)
    {
        kind = Kinds.FirstOrDefault(known => known.Name.StartsWith(text, StringComparison.OrdinalIgnoreCase)
            || known.Brief.Equals(text, StringComparison.OrdinalIgnoreCase)).Kind;
        return text.Length > 0 && kind is not InterfaceKind.None;
    }

    public static bool TryCreate(InterfaceKind kind, string number, out InterfaceName name)
    {
        var parts = Array.ConvertAll(
            number.Split('/'), part => uint.TryParse(part, NumberStyles.None, null, out var n) ? n : uint.MaxValue);
        uint? bits = (kind, parts) switch
        {
            (InterfaceKind.LoopBack, [<= MaxLoopBack and var index]) => index,
            (InterfaceKind.BridgeAggregation, [>= 1 and <= MaxAggregate and var index]) => index,
            (InterfaceKind.MTunnel, [<= MaxMTunnel and var index]) => index,
            (InterfaceKind.Tunnel, [<= MaxTunnel and var index]) => index,
            (InterfaceKind.VlanInterface, [>= 1 and <= MaxVlan and var vlan]) => vlan,
            ( >= InterfaceKind.Ethernet, [<= MaxSlot and var slot, <= 0xF and var subslot, <= 0xFFFF and var port]) =>
                slot << 20 | subslot << 16 | port,
            _ => null,
        };
        name = bits is { } low ? new((uint)kind << 27 | low) : None;
        return !name.IsNone;
    }

    public int CompareTo(InterfaceName other) => Bits.CompareTo(other.Bits);

    public override string ToString() => IsNone ? "NULL" : Spelling.Name + Number;
}
