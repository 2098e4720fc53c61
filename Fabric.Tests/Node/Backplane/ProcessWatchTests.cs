using System.Diagnostics;
using Fabric.Node.Backplane;
using Fabric.Node.Chassis;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Chassis;

namespace Fabric.Tests.Node.Backplane;

public class ProcessWatchTests
{
    [Fact]
    public void An_MPUs_lifeline_tells_every_watcher_of_its_death_and_not_of_a_freeze()
    {
        using var rig = ChassisRig.InMemory(isRedundant: true);
        var mpu = rig.Start("node", "--role", "mpu", "--slot", "0");
        rig.Await("the MPU has an address", () => rig.Directory.ReportOf(CardId.Mpu(0))?.Address is not null);
        var name = rig.Directory.ReportOf(CardId.Mpu(0))!.Address!;
        using var told = new CountdownEvent(3);

        Assert.False(Lifeline.Watch(mpu.Id, "another", () => told.Signal()));
        Assert.False(Lifeline.Watch(Environment.ProcessId, name, () => told.Signal()));
        for (var i = 0; i < 3; i++) Assert.True(Lifeline.Watch(mpu.Id, name, () => told.Signal()));
        Processes.Send(mpu.Id, Signal.Stop);
        Thread.Sleep(200);
        Assert.Equal(3, told.CurrentCount);

        Processes.Send(mpu.Id, Signal.Kill);
        Assert.True(told.Wait(ChassisRig.Patience));
    }

    [Fact]
    public void A_process_has_a_pulse_while_it_runs_or_waits_to_and_none_while_it_is_stopped()
    {
        // The readings are so close together that it often has no turn between them.
        using var busy = Process.Start(new ProcessStartInfo("sh", ["-c", "echo; while :; do :; done"]) { RedirectStandardOutput = true })!;
        try
        {
            var pulse = new Pulse(busy.Id);
            bool HasStopped()
            {
                pulse.Read(isSilent: false);
                return pulse.HasStopped;
            }

            bool IsOverdue(bool isSilent)
            {
                pulse.Read(isSilent);
                return pulse.IsOverdue;
            }

            busy.StandardOutput.ReadLine();
            for (var i = 0; i < 100; i++) Assert.False(HasStopped());

            // At five readings a second, a busy process may be silent for 5 s more.
            Assert.Equal(26, Enumerable.Range(1, 100).First(_ => IsOverdue(isSilent: true)));
            Assert.False(IsOverdue(isSilent: false));

            Processes.Send(busy.Id, Signal.Stop);
            Assert.True(SpinWait.SpinUntil(HasStopped, ChassisRig.Patience));
            Assert.Equal(3, Enumerable.Range(1, 100).First(_ => IsOverdue(isSilent: true)));
            Processes.Send(busy.Id, Signal.Continue);
            Assert.False(HasStopped());
        }
        finally
        {
            busy.Kill();
        }
    }
}
