namespace Fabric.Protocols.Forwarding;

/// <summary>An olist of the RFCs' macros: each interface once, by its oldest reason, in order of name. Immutable.</summary>
internal readonly struct Olist
{
    private Olist(Downstream[] sorted) => All = new(sorted);

    public ValueList<Downstream> All { get; }

    public bool IsEmpty => All.Count == 0;

    /// <summary>When its oldest interface came into it; never if it is empty.</summary>
    public Instant Since
    {
        get
        {
            var since = Instant.Never;
            foreach (var each in All) since = Instant.Min(since, each.Since);
            return since;
        }
    }

    public ValueList<InterfaceName> Names
    {
        get
        {
            var names = new InterfaceName[All.Count];
            for (var i = 0; i < names.Length; i++) names[i] = All[i].Interface;
            return new(names);
        }
    }

    public static Olist operator +(Olist a, Olist b) => a.IsEmpty ? b : b.IsEmpty ? a : Of([.. a.All, .. b.All]);

    /// <summary>It may reorder the list that it is given.</summary>
    public static Olist Of(List<Downstream> some)
    {
        some.Sort(static (a, b) => (a.Interface, a.Since, a.Protocol).CompareTo((b.Interface, b.Since, b.Protocol)));
        var kept = 0;
        for (var i = 0; i < some.Count; i++)
        {
            if (kept == 0 || some[i].Interface != some[kept - 1].Interface) some[kept++] = some[i];
        }

        some.RemoveRange(kept, some.Count - kept);
        return new([.. some]);
    }

    public bool Contains(InterfaceName? name)
    {
        foreach (var each in All)
        {
            if (each.Interface == name) return true;
        }

        return false;
    }

    public Olist Without(InterfaceName? name) => Contains(name) ? Except(each => each == name) : this;

    public Olist Except(Func<InterfaceName, bool> isOut) => IsEmpty ? this : new([.. All.Where(each => !isOut(each.Interface))]);

    /// <summary>Without the interfaces of these facts that the test picks.</summary>
    public Olist Except<TFact>(TreeFact[] facts, Func<TFact, bool> isOut)
        where TFact : TreeFact
    {
        HashSet<InterfaceName>? names = null;
        foreach (var fact in facts)
        {
            if (fact is TFact typed && isOut(typed)) (names ??= []).Add(fact.Key.Interface);
        }

        return names is null ? this : Except(names.Contains);
    }

    /// <summary>The same interfaces, where a provider side is there for its multicast domain.</summary>
    public Olist WithDomains()
    {
        foreach (var one in All)
        {
            if (one.Interface.IsProviderSide)
                return new([.. All.Select(each => each.Interface.IsProviderSide ? each with { Protocol = TreeProtocol.Md } : each)]);
        }

        return this;
    }

    /// <summary>The same interfaces, as an entry of this mode shows those that it inherits.</summary>
    public Olist As(TreeProtocol protocol) => new([.. All.Select(each => each with { Protocol = protocol })]);
}
