using System.Collections.Immutable;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Bgp;

/// <summary>BGP as it is configured. <see cref="BgpPlan"/> is what that comes to once groups and names are looked up.</summary>
internal sealed record BgpSettings(uint As)
{
    public const int DefaultConnectRetry = 32;

    public const string DefaultName = "default";

    /// <summary>A router has one BGP instance, which may have any name.</summary>
    public string Name { get; init; } = DefaultName;

    public Address? RouterId { get; init; }

    public BgpTimers Timers { get; init; } = new();

    public int ConnectRetry { get; init; } = DefaultConnectRetry;

    /// <summary>Peers by their address or subnet as text, and groups by their name.</summary>
    public ImmutableDictionary<string, PeerOptions> Peers { get; init; } = [];

    public ImmutableDictionary<BgpFamily, FamilySettings> Families { get; init; } = [];

    /// <summary>In the public network, what each VPN instance has of BGP.</summary>
    public ImmutableDictionary<string, BgpSettings> Vpns { get; init; } = [];

    /// <summary>In a VPN instance, whether the public network has a VPN family to carry its routes.</summary>
    public bool IsExported { get; init; }

    /// <summary>The addresses that a name in <see cref="Peers"/> stands for; null for a group's.</summary>
    public static Prefix? AddressesOf(string name) =>
        Address.TryParse(name, out var peer) ? Prefix.Host(peer) : Prefix.TryParse(name, out var subnet) ? subnet : null;

    /// <summary>What a VPN instance starts from.</summary>
    public BgpSettings ForVpn() =>
        this with { Peers = [], Families = [], Vpns = [], IsExported = Families.Keys.Any(family => family.Safi is Safi.Vpn) };

    /// <summary>A peer's own options, and its group's where it has none.</summary>
    public PeerOptions OptionsOf(string name)
    {
        var own = Peers.GetValueOrDefault(name) ?? new();
        var options = own.Over(own.Group is null ? new() : Peers.GetValueOrDefault(own.Group) ?? new());
        return options.Kind is GroupKind.Internal ? options with { As = options.As ?? As } : options;
    }
}

/// <summary>In seconds. A hold time of 0 asks for no keepalives at all.</summary>
internal sealed record BgpTimers(int Keepalive = 60, int Hold = 180);

internal enum GroupKind
{
    Internal,
    External,
}

/// <summary>What is set for a peer or a group, whatever the family.</summary>
internal sealed record PeerOptions
{
    /// <summary>Set by <c>group</c>, and inherited by the members.</summary>
    public GroupKind? Kind { get; init; }

    public string? Group { get; init; }

    public uint? As { get; init; }

    public InterfaceName? Source { get; init; }

    public int? MaxHops { get; init; }

    public Secret? Password { get; init; }

    public BgpTimers? Timers { get; init; }

    public string? Description { get; init; }

    public bool IsShutdown { get; init; }

    public bool SubstitutesAs { get; init; }

    public PeerOptions Over(PeerOptions group) => this with
    {
        Kind = Kind ?? group.Kind,
        As = As ?? group.As,
        Source = Source ?? group.Source,
        MaxHops = MaxHops ?? group.MaxHops,
        Password = Password ?? group.Password,
        Timers = Timers ?? group.Timers,
        SubstitutesAs = SubstitutesAs || group.SubstitutesAs,
        IsShutdown = IsShutdown || group.IsShutdown,
    };
}

/// <summary>The settings of one <c>address-family</c> view.</summary>
internal sealed record FamilySettings
{
    public ImmutableDictionary<string, PeerFamilyOptions> Peers { get; init; } = [];

    public ValueList<(Prefix Prefix, string? Policy)> Networks { get; init; }

    public ValueList<(RouteOrigin Origin, uint? Med, string? Policy)> Imports { get; init; }

    public FamilyRules Rules { get; init; } = new();

    public PeerFamilyOptions OptionsOf(string name, string? group) =>
        (Peers.GetValueOrDefault(name) ?? new()).Over(group is null ? new() : Peers.GetValueOrDefault(group) ?? new());
}

/// <summary>What holds for all routes of a family.</summary>
internal sealed record FamilyRules
{
    public const uint DefaultLocalPreference = 100;

    /// <summary>The preferences of eBGP's and iBGP's routes among those of other protocols.</summary>
    public (int External, int Internal) Preference { get; init; } = (255, 255);

    public uint LocalPreference { get; init; } = DefaultLocalPreference;

    public bool ImportsDefaultRoute { get; init; }

    public bool ReflectsBetweenClients { get; init; } = true;

    public Address? ClusterId { get; init; }

    /// <summary>Whether a VPN route is dropped unless some instance imports one of its targets.</summary>
    public bool FiltersByTarget { get; init; } = true;
}

/// <summary>What is set for a peer or a group in one family.</summary>
internal sealed record PeerFamilyOptions
{
    /// <summary>How many routes a peer may give in one family, unless <c>route-limit</c> says otherwise.</summary>
    public const int DefaultRouteLimit = 1_000_000;

    public bool IsEnabled { get; init; }

    public bool IsClient { get; init; }

    public bool SetsNextHop { get; init; }

    public bool KeepsNextHop { get; init; }

    public int? RouteLimit { get; init; }

    public int? PreferredValue { get; init; }

    /// <summary>How often this router's AS may be in a path from the peer.</summary>
    public int? AllowedLoops { get; init; }

    public (string? List, string? Policy) Import { get; init; }

    public (string? List, string? Policy) Export { get; init; }

    public PeerFamilyOptions Over(PeerFamilyOptions group) => new()
    {
        IsEnabled = IsEnabled || group.IsEnabled,
        IsClient = IsClient || group.IsClient,
        SetsNextHop = SetsNextHop || group.SetsNextHop,
        KeepsNextHop = KeepsNextHop || group.KeepsNextHop,
        RouteLimit = RouteLimit ?? group.RouteLimit,
        PreferredValue = PreferredValue ?? group.PreferredValue,
        AllowedLoops = AllowedLoops ?? group.AllowedLoops,
        Import = (Import.List ?? group.Import.List, Import.Policy ?? group.Import.Policy),
        Export = (Export.List ?? group.Export.List, Export.Policy ?? group.Export.Policy),
    };
}
