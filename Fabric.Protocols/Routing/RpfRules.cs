namespace Fabric.Protocols.Routing;

/// <summary>How flows are shared among a route's next hops.</summary>
internal enum LoadSplitting
{
    Disable,
    Source,
    SourceGroup,
    Ecmp,
    BalanceEcmp,
    Ucmp,
    BalanceUcmp,
}

/// <summary>How one family chooses among its tables' routes to a source, and then among that route's next hops.</summary>
internal sealed record RpfRules(bool MatchesLongest = false, LoadSplitting Splitting = LoadSplitting.Disable)
{
    /// <summary>As the displays name it.</summary>
    public string Selection => MatchesLongest ? "longest-match" : "preference-preferred";

    /// <summary>The first of equals.</summary>
    public Route? Better(Route? a, Route? b) => MatchesLongest && a is not null && b is not null && a.Prefix.Length != b.Prefix.Length
        ? a.Prefix.Length > b.Prefix.Length ? a : b
        : Route.Better(a, b);

    /// <summary>
    /// How much a flow likes a next hop; the highest wins, and without splitting all tie. This is rendezvous hashing: no hop's rank
    /// depends on another's, so a hop that goes or comes moves only its own flows. It is the same in every process, and so on both MPUs.
    /// </summary>
    public double Rank(Address source, Address group, Hop hop)
    {
        if (Splitting is LoadSplitting.Disable) return 0;
        var hash = Mix(Mix(hop.Interface.Bits, hop.Gateway ?? default), source);
        if (Splitting is not LoadSplitting.Source) hash = Mix(hash, group);

        // The logarithm makes each hop's chance proportional to its weight.
        var uniform = ((hash >> 12) + 0.5) / (1L << 52);
        return (Splitting is LoadSplitting.Ucmp or LoadSplitting.BalanceUcmp ? hop.Weight : 1) / -Math.Log(uniform);
    }

    private static ulong Mix(ulong hash, Address address) => Mix(Mix(Mix(hash) ^ address.High) ^ address.Low);

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ bits >> 32) * 0x9E37_79B9_7F4A_7C15;
        bits = (bits ^ bits >> 29) * 0xD6E8_FEB8_6659_FD93;
        return bits ^ bits >> 32;
    }
}
