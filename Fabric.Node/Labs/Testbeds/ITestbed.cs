using Fabric.Node.Chassis;
using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Labs.Testbeds;

/// <summary>Where a lab runs: its clock and its devices. Disposing removes everything that it set up.</summary>
internal interface ITestbed : IDisposable
{
    Network Network { get; }

    /// <summary>The time since the testbed was built.</summary>
    TimeSpan Now { get; }

    /// <summary>How long a packet may be on its way before it counts as lost.</summary>
    TimeSpan InFlight { get; }

    IChassis ChassisOf(string device);

    /// <summary>Lets nothing pass between these cards and the device's others, until the next call. With no cards, it heals.</summary>
    void Partition(string device, IReadOnlySet<CardId> side);

    /// <summary>The size of the larger of a device's journals; null where they are not files.</summary>
    long? JournalBytes(string device) => null;

    /// <summary>The last lines that a device's cards have logged, each after its card's name.</summary>
    string LogsOf(string device);

    /// <summary>Lets time pass. Throws if the run is cancelled, a card has failed, or the testbed's own counts cannot be trusted.</summary>
    void Wait(TimeSpan time);
}
