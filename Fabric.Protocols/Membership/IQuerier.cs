using Fabric.Protocols.Membership.Wire;

namespace Fabric.Protocols.Membership;

/// <summary>Whoever asks a link's hosts for the last members of a group.</summary>
internal interface IQuerier
{
    MembershipOptions Options { get; }

    /// <summary>Whether the asking is this device's to do.</summary>
    bool IsLocal { get; }

    /// <summary>The host that leaves is taken to be the link's only one, so nobody else is asked.</summary>
    bool LeavesAtOnce(Address group);

    /// <summary>Whether the group's sources are an older host's by mapping, so that a query for the group asks for them.</summary>
    bool IsMapped(Address group);

    void Send(Query query);
}
