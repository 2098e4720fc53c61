namespace Fabric.Protocols.Pim.Registers;

/// <summary>The members that share an RP's address (RFC 4610).</summary>
internal static class AnycastRp
{
    public static bool HasMember(RouterSettings settings, Address rp, Address address) =>
        settings.Pim[rp.Family].Rendezvous.AnycastMembers.Contains(new(rp, address));

    /// <summary>From the lowest member address that is this router's to those that are not; null unless there are both.</summary>
    public static RegisterPath? PathToOthers(RouterSettings settings, Address rp)
    {
        var all = settings.Pim[rp.Family].Rendezvous.AnycastMembers;
        if (all.Count == 0) return null;
        var members = all.Where(each => each.Rp == rp).Select(each => each.Member).Order().ToLookup(IsOwn);
        return members.Count == 2 ? new(members[true].First(), [.. members[false]]) : null;

        bool IsOwn(Address member) =>
            settings.Interfaces.Values.Any(each => !each.IsShutdown && each.Addresses.Any(own => own.Address == member));
    }
}
