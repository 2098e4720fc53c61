using Fabric.Node.Chassis;
using Fabric.Node.CommandLine;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Labs;

/// <summary>A lab in progress: what its steps, run one at a time, share.</summary>
internal sealed class LabRun(Lab lab, ITestbed testbed)
{
    private static readonly TimeSpan BootTime = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan BootTimeOfADevice = TimeSpan.FromSeconds(40);
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(20);

    /// <summary>How long a role may be vacant, as it is just after a switchover or a start.</summary>
    private static readonly TimeSpan Vacancy = TimeSpan.FromSeconds(10);

    public Lab Lab => lab;

    /// <summary>Told as each step begins.</summary>
    public Action? OnStep { get; init; }

    public ITestbed Testbed => testbed;

    public Network Network => testbed.Network;

    /// <summary>The cards that were last killed or frozen under each name.</summary>
    public Dictionary<(CardAction, string Device, CardName), List<CardId>> Stopped { get; } = [];

    /// <summary>Waits until every device has its configuration and its standby is in step.</summary>
    public Mismatch? AwaitDevices()
    {
        var limit = BootTime + BootTimeOfADevice * lab.Devices.Count;
        var devices = lab.Devices.Select(device => device.Name).ToList();
        if (Until(() => devices.TrueForAll(IsReady), limit)) return null;
        return new($"every card is ready within {limit.TotalSeconds} s", string.Join('\n', devices.Where(IsLate).Select(Describe)));

        bool IsReady(string device) => testbed.ChassisOf(device).Status().IsReady;
        bool IsLate(string device) => !IsReady(device);
    }

    /// <summary>The cards that a name means now; none if its role stays vacant.</summary>
    public List<CardId> Find(string device, CardName name)
    {
        List<CardId> cards = [];
        Until(() => (cards = [.. name.Among(testbed.ChassisOf(device).Status())]).Count > 0, Vacancy);
        return cards;
    }

    /// <summary>The state of a device's cards, and what they last logged.</summary>
    public string Describe(string device) => $"{device}: {testbed.ChassisOf(device).Status().Summary}\n{testbed.LogsOf(device)}".TrimEnd();

    /// <summary>Types at a device. One without an active MPU gives a reply that is not Ok, in any testbed.</summary>
    public ShellReply Type(string device, string text, ShellMode mode = default, bool json = false) =>
        Type(device, new ShellRequest("", text, mode, json));

    public ShellReply Type(string device, ShellRequest request)
    {
        try
        {
            return testbed.ChassisOf(device).Execute(request);
        }
        catch (RefusedException error)
        {
            return new(Ok: false, error.Message, "", "");
        }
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
