using Fabric.Protocols.Links;

namespace Fabric.Protocols.Domains;

/// <summary>The public trees that one family of a domain is on: the default MDT, and each data MDT with a stream that is wanted.</summary>
internal sealed class JoinedMdts(LinkContext link, IEnumerable<JoinedMdtFact> earlier)
{
    /// <summary>How long a machine that takes over stays on the trees of the one before it, while its orders come.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(75);

    private readonly ItemTable<MdtWantOrder> wanted = new();
    private ItemTable<JoinedMdtFact> joined = new(earlier);
    private bool isDirty = true;

    public Instant Deadline { get; private set; } = earlier.Any(fact => !fact.Mdt.Source.IsAny) ? link.Now + Grace : Instant.Never;

    public IEnumerable<Fact> Facts => joined;

    public void Reconfigure() => isDirty = true;

    public void Obey(Change order)
    {
        wanted.Apply(order);
        isDirty = true;
    }

    public void Tick()
    {
        if (link.Now >= Deadline) (Deadline, isDirty) = (Instant.Never, true);
        if (!isDirty) return;
        isDirty = false;
        var trees = wanted.Select(order => order.Mdt)
            .Concat(link.Settings.Domain?.DefaultGroup is { } group ? [Channel.Shared(group)] : [])
            .Concat(joined.Select(fact => fact.Mdt).Where(mdt => !Deadline.IsNever && !mdt.Source.IsAny));
        var next = new ItemTable<JoinedMdtFact>(trees.Distinct().Select(mdt => new JoinedMdtFact(link.Name, link.Family, mdt, link.Now))
            .Select(fact => joined.Find(fact.Key) ?? fact));
        foreach (var (fact, removed) in joined.ChangesTo(next))
        {
            if (removed) link.Withdraw((Fact)fact);
            else link.Publish((Fact)fact);
        }

        joined = next;
    }
}
