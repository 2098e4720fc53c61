namespace Fabric.Protocols.Policies;

/// <summary>A list that permits or denies routes by their prefix. Its rules are in the order of matching.</summary>
internal sealed record PrefixList(ValueList<PrefixRule> Rules = default)
{
    /// <summary>What no rule matches is denied.</summary>
    public bool Permits(Prefix prefix)
    {
        foreach (var rule in Rules)
        {
            if (rule.Matches(prefix)) return rule.Permits;
        }

        return false;
    }
}

/// <summary>Matches the prefixes within a network whose lengths lie in a range; without either bound, only the network itself.</summary>
internal sealed record PrefixRule(int Index, bool Permits, Prefix Network, int? GreaterEqual = null, int? LessEqual = null)
{
    public int Shortest => GreaterEqual ?? Network.Length;

    public int Longest => LessEqual ?? (GreaterEqual is null ? Network.Length : Network.Family.AddressBits);

    public bool Matches(Prefix prefix) => prefix.Length >= Shortest && prefix.Length <= Longest && Network.Contains(prefix.Address);
}
