namespace Fabric.Protocols.Pim;

/// <summary>One of the groups of state machines that make up a <see cref="PimLink"/>.</summary>
internal interface IPimPart
{
    Instant Deadline { get; }

    IEnumerable<Fact> Facts => [];

    void Tick();

    /// <summary>It is given every order, and takes those of its own kinds.</summary>
    void Obey(Change order)
    {
    }

    /// <summary>This neighbor is new or has restarted, and so knows nothing.</summary>
    void OnNewNeighbor(Address neighbor)
    {
    }

    void OnNeighborLost(Address neighbor)
    {
    }
}
