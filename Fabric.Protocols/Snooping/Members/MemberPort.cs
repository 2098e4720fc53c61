using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Vlans;

namespace Fabric.Protocols.Snooping.Members;

/// <summary>One place with members. It runs a router's tables (<see cref="GroupState"/>) as if it were a link and its querier.</summary>
internal sealed class MemberPort : InnerLink, IQuerier
{
    private readonly BridgeMembers members;

    public MemberPort(BridgeContext bridge, BridgeMembers members, Attachment at, IEnumerable<StaticMemberFact> statics)
        : base(bridge)
    {
        (this.members, At) = (members, at);
        (Table, Statics) = (new(this, this, members.Agenda), new(this, statics));
    }

    public Attachment At { get; }

    public GroupTable Table { get; }

    public StaticMembers Statics { get; }

    /// <summary>The groups that its hosts have joined.</summary>
    public SortedSet<Address> Groups { get; } = [];

    public Episode Refusals { get; } = new();

    public override InterfaceName Name => At.Port;

    public MembershipOptions Options => Bridge.Options.Membership;

    public bool IsLocal => true;

    /// <summary>A simulated host is a second member, so a real one's leave must not end its group.</summary>
    public bool LeavesAtOnce(Address group) => Bridge.Options.PolicyAt(At, policies => policies.FastLeave) is not null
        && !members.IsSimulated(At, group);

    public bool IsMapped(Address group) => false;

    public void Send(Query query) => members.Ask(At, query);

    public override void Publish(Fact fact)
    {
        if (fact is GroupFact group) Groups.Add(group.Group);
        members.Apply(new(Bridge.Name, At, (MemberFact)fact), removed: false);
    }

    public override void Withdraw(Fact fact)
    {
        if (fact is GroupFact group) Groups.Remove(group.Group);
        members.Apply(new(Bridge.Name, At, (MemberFact)fact), removed: true);
    }
}
