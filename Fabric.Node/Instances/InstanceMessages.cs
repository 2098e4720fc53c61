using Akka.Actor;
using Fabric.Node.Telemetry;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Domains;
using Fabric.Protocols.Routing;
using Fabric.Protocols.Surveys;

namespace Fabric.Node.Instances;

/// <summary>Answered with an <see cref="InstanceSnapshot"/>.</summary>
internal sealed record TakeSnapshot;

/// <summary>From the public network's instance, which decides it, by way of the MPU's root to the others.</summary>
internal sealed record StewardChosen(int Slot);

/// <summary>From the active MPU's root: the cards that the chassis has. The facts of any other are to go.</summary>
internal sealed record Fitted(IReadOnlyList<CardId> Cards);

/// <summary>From a VPN instance, by way of the MPU's root to the public one: all the public trees that its domain is on.</summary>
internal sealed record MdtsJoined(string Vpn, IReadOnlyList<JoinedMdtFact> Facts, Cause Cause = default);

/// <summary>An instance's facts at one moment, and whom to ask for the rest of its state.</summary>
internal sealed record InstanceSnapshot(
    Topology Topology, Fact[] Facts, Reading[] Counters, IReadOnlyList<IActorRef> Shards, IReadOnlyList<IActorRef> Cards)
{
    public Findings? Findings { get; init; }
}

/// <summary>An instance's answer to a <see cref="Survey"/>: the facts of its links, and whom to ask for the rest.</summary>
internal sealed record SurveyStart(
    Topology Topology, Fact[] Ports, Fact[] Links, IActorRef[] Routed, IActorRef[] Bridged, IReadOnlyList<IActorRef> Cards);
