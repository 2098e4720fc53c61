namespace Fabric.Protocols.Pim.Sparse;

/// <summary>A set of (S,G) that can list those of one group.</summary>
internal sealed class SourcesByGroup
{
    private readonly Dictionary<Address, HashSet<Channel>> groups = [];

    public IEnumerable<Channel> Of(Address group) => groups.GetValueOrDefault(group) ?? Enumerable.Empty<Channel>();

    public bool Contains(Channel channel) => groups.GetValueOrDefault(channel.Group)?.Contains(channel) is true;

    public void Add(Channel channel)
    {
        if (!groups.TryGetValue(channel.Group, out var sources)) groups[channel.Group] = sources = [];
        sources.Add(channel);
    }

    public void Remove(Channel channel)
    {
        if (groups.TryGetValue(channel.Group, out var sources) && sources.Remove(channel) && sources.Count == 0)
        {
            groups.Remove(channel.Group);
        }
    }
}
