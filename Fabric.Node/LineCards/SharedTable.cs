using Fabric.Dataplane.Table;

namespace Fabric.Node.LineCards;

/// <summary>
/// A card's one table, shared out by interface. An entry belongs to the instance of the interface that it comes in by,
/// and never has a routed copy for another's: not while an interface moves, and not if an order is late. Any thread may call.
/// </summary>
internal sealed class SharedTable(IForwarder forwarder)
{
    private readonly Lock gate = new();
    private volatile Dictionary<InterfaceName, string> bound = [];
    private bool isBound;

    public IForwarder Forwarder => forwarder;

    public string? OwnerOf(InterfaceName name) => bound.GetValueOrDefault(name);

    /// <summary>Takes the instance of each interface that has one. What an interface had in its old instance goes at once.</summary>
    public void Bind(Dictionary<InterfaceName, string> next)
    {
        using var _ = gate.EnterScope();
        HashSet<InterfaceName> moved = [.. bound.Keys.Concat(next.Keys).Where(name => OwnerOf(name) != next.GetValueOrDefault(name))];

        // A card that has just started does not know what has moved, and its table is right but for that.
        var isKnown = isBound;
        (bound, isBound) = (next, true);
        List<EntryChange> changes = [];
        foreach (var key in moved.Count > 0 ? forwarder.Keys : [])
        {
            if (isKnown && moved.Contains(key.Domain)) changes.Add(new(key, null));
            else if (forwarder.Find(key) is { } list && Confine(list, OwnerOf(key.Domain)) is var own && own != list)
                changes.Add(new(key, own));
        }

        forwarder.Apply([.. changes]);
    }

    public IReadOnlyCollection<EntryKey> KeysOf(string? vpn)
    {
        using var _ = gate.EnterScope();
        if (vpn is null && bound.Count == 0) return forwarder.Keys;
        return vpn is null || bound.ContainsValue(vpn) ? [.. forwarder.Keys.Where(key => OwnerOf(key.Domain) == vpn)] : [];
    }

    public int Apply(string? vpn, ReadOnlySpan<EntryChange> changes)
    {
        using var _ = gate.EnterScope();
        if (vpn is null && bound.Count == 0) return forwarder.Apply(changes);
        List<EntryChange> own = [];
        foreach (var (key, list) in changes)
        {
            if (OwnerOf(key.Domain) == vpn) own.Add(new(key, list is null ? null : Confine(list, vpn)));
        }

        return forwarder.Apply([.. own]);
    }

    /// <summary>A list without the routed copies that would leave that instance; the same array if it has none.</summary>
    public Replica[] Confine(Replica[] list, string? vpn)
    {
        return Array.TrueForAll(list, Stays) ? list : Array.FindAll(list, Stays);

        bool Stays(Replica copy) => copy.Action is not ReplicaAction.Route || OwnerOf(copy.Port) == vpn;
    }
}
