using System.Collections;

namespace Fabric.Protocols.Vlans;

/// <summary>VLAN numbers in ascending order. Two sets with the same numbers are equal.</summary>
internal sealed record VlanSet : IReadOnlyCollection<int>
{
    private readonly ValueList<int> vlans;

    public VlanSet(IEnumerable<int> some) => vlans = [.. some.Distinct().Order()];

    public static VlanSet Empty { get; } = new(Enumerable.Empty<int>());

    public static VlanSet Default { get; } = new([BridgeSettings.DefaultVlan]);

    public static VlanSet All { get; } = new(Enumerable.Range(1, InterfaceName.MaxVlan));

    public int Count => vlans.Count;

    public bool Contains(int vlan) => vlans.Span.BinarySearch(vlan) >= 0;

    public VlanSet With(IEnumerable<int> more) => new(vlans.Concat(more));

    public VlanSet Without(IEnumerable<int> some) => new(vlans.Except(some));

    /// <summary>Each run of consecutive numbers, as its one number or as its ends with a word between them.</summary>
    public IEnumerable<string> Runs(string between) => vlans.Index().GroupBy(each => each.Item - each.Index, each => each.Item)
        .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}{between}{run.Last()}");

    public IEnumerator<int> GetEnumerator() => vlans.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>As displays show it, such as 1(default), 10-20.</summary>
    public override string ToString() => Count == 0
        ? "None"
        : string.Join(", ", Without(Default).Runs("-").Prepend("1(default)").Skip(vlans[0] == BridgeSettings.DefaultVlan ? 0 : 1));
}
