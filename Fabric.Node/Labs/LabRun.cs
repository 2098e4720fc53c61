using Fabric.Node.Chassis;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Labs;

/// <summary>A lab in progress: what its steps, run one at a time, share.</summary>
internal sealed class LabRun(Lab lab, ITestbed testbed)
{
    private static readonly TimeSpan BootTime = TimeSpan.FromSeconds(120);
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(20);

    public ITestbed Testbed => testbed;

    public Network Network => testbed.Network;

    /// <summary>The cards that were last killed or frozen under each name.</summary>
    public Dictionary<(CardAction, string Device, CardName), List<CardId>> Stopped { get; } = [];

    /// <summary>Waits until every device has its configuration and its standby is in step, and counts frames from there.</summary>
    public Mismatch? AwaitDevices()
    {
        var chassis = lab.Devices.Select(device => (device.Name, Chassis: testbed.ChassisOf(device.Name))).ToList();
        if (Until(() => chassis.TrueForAll(device => device.Chassis.Status().IsReady), BootTime)) return null;
        var cards = chassis.Select(device => $"{device.Name}: {device.Chassis.Status().Summary}");
        return new($"every card is ready within {BootTime.TotalSeconds} s", string.Join('\n', cards));
    }

    /// <summary>Tries now, then at each interval, and last when the time is over.</summary>
    public bool Until(Func<bool> holds, TimeSpan limit, TimeSpan? interval = null)
    {
        var (deadline, pause) = (testbed.Now + limit, interval ?? Glance);
        while (true)
        {
            var left = deadline - testbed.Now;
            if (holds()) return true;
            if (left <= TimeSpan.Zero) return false;
            testbed.Wait(left < pause ? left : pause);
        }
    }
}
