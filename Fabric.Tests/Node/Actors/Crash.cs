using System.Diagnostics.Metrics;
using Akka.Actor;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Simulation;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Node.Actors;

/// <summary>Akka's Kill makes an actor of the device R throw. The step fails unless a supervisor has seen that.</summary>
internal sealed record Crash(CardRole Role, string Path, int Times = 1) : Step
{
    /// <summary>Runs a lab with this step between two lists of others.</summary>
    public void Between(string network, string[] before, string[] after)
    {
        var lab = TestLab.Plan(network, [.. before, "wait: 1ms", .. after]).Lab;
        var steps = lab.Steps.ToArray();
        steps[before.Length] = this;
        Assert.Null(LabRunner.Run(LabPlan.Of(lab with { Steps = steps }), new(), CancellationToken.None).Failure?.Describe("crash"));
    }

    public override Mismatch Run(LabRun run)
    {
        var (chassis, thread, crashes) = ((VirtualChassis)run.Testbed.ChassisOf("R"), Environment.CurrentManagedThreadId, 0);
        using var listener = new MeterListener();
        listener.SetMeasurementEventCallback<long>((_, _, _, _) => crashes += Environment.CurrentManagedThreadId == thread ? 1 : 0);
        listener.EnableMeasurementEvents(Fabric.Node.Telemetry.Signals.ActorRestarts);
        for (var i = 0; i < Times; i++)
        {
            foreach (var card in chassis.Status().Where(each => each.Card.Role == Role))
            {
                new ActorSelection(chassis.ActorOf(card.Card), Path).Tell(Kill.Instance, ActorRefs.NoSender);
            }

            run.Testbed.Wait(TimeSpan.FromSeconds(1) / Times);
        }

        return crashes > 0 ? null : new($"an actor at {Path} crashes", "none did");
    }
}
