using System.Collections.Immutable;

namespace Fabric.Protocols.Vsis;

/// <summary>The virtual switch instances, and the service instances that lead ports' frames into them.</summary>
internal sealed record VsiSettings
{
    /// <summary>Every VSI is down without <c>l2vpn enable</c>.</summary>
    public bool IsEnabled { get; init; }

    public ImmutableSortedDictionary<InterfaceName, Vsi> All { get; init; } = ImmutableSortedDictionary<InterfaceName, Vsi>.Empty;

    public ImmutableDictionary<(InterfaceName Port, int Id), ServiceInstance> Instances { get; init; } = [];

    /// <summary>The ID of the instance that takes each kind of a port's frames.</summary>
    public ImmutableDictionary<(InterfaceName Port, Encapsulation Encapsulation, int SVid), int> Takers { get; init; } = [];

    public bool IsUp(InterfaceName vsi) => IsEnabled && All.GetValueOrDefault(vsi) is { IsShutdown: false };

    /// <summary>Whether an instance takes what a port would have in a VLAN. The port is then not in it, whatever the VSI does.</summary>
    public bool Takes(InterfaceName port, int vlan, bool isTagged) => !Takers.IsEmpty
        && (Has(port, Encapsulation.Default)
            || (isTagged ? Has(port, Encapsulation.SVid, vlan) || Has(port, Encapsulation.Tagged) : Has(port, Encapsulation.Untagged)));

    /// <summary>The instance by which a VSI's frames leave a port with this tag, or with 0 with none.</summary>
    public ServiceInstance? InstanceAt(InterfaceName vsi, InterfaceName port, int sVid)
    {
        ReadOnlySpan<Encapsulation> kinds =
            sVid == 0 ? [Encapsulation.Untagged, Encapsulation.Tagged, Encapsulation.Default] : [Encapsulation.SVid];
        foreach (var kind in kinds)
        {
            if (Takers.TryGetValue((port, kind, sVid), out var id) && Instances[(port, id)] is var found && found.Vsi == vsi) return found;
        }

        return null;
    }

    private bool Has(InterfaceName port, Encapsulation encapsulation, int sVid = 0) => Takers.ContainsKey((port, encapsulation, sVid));
}

internal sealed record Vsi(string Name)
{
    public string? Description { get; init; }

    public bool IsShutdown { get; init; }

    public int? Vni { get; init; }

    /// <summary>Those that are named, whether or not they exist.</summary>
    public ImmutableSortedSet<InterfaceName> Tunnels { get; init; } = [];
}

/// <summary>Some of a port's frames, and the VSI that they belong to. With both it is an attachment circuit.</summary>
internal sealed record ServiceInstance(InterfaceName Port, int Id)
{
    public Encapsulation Encapsulation { get; init; }

    public int SVid { get; init; }

    public InterfaceName Vsi { get; init; }

    public bool IsShutdown { get; init; }

    public override string ToString() => $"{Port.Brief} srv{Id}";
}
