namespace Fabric.Node.Labs.Wiring;

/// <summary>Consecutive groups.</summary>
internal readonly record struct GroupRange(Address First, int Count)
{
    public Address Last => First.Plus((uint)Count - 1);

    public IEnumerable<Address> All => Enumerable.Range(0, Count).Select(offset => (uint)offset).Select(First.Plus);

    public bool Contains(Address group) => group >= First && group <= Last;

    public override string ToString() => Count == 1 ? $"{First}" : $"{First} - {Last}";
}
