using Fabric.Node.Labs.Hosts;
using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Labs.Steps;

internal sealed record JoinStep(LabHost Host, GroupRange Groups, SourceFilter Filter) : ActionStep
{
    protected override void Act(LabRun run) => run.Network.Join(Host, Groups, Filter);
}

internal sealed record LeaveStep(LabHost Host, GroupRange Groups) : ActionStep
{
    protected override void Act(LabRun run) => run.Network.Leave(Host, Groups);
}

internal sealed record SendStep(LabHost Host, GroupRange Groups, StreamShape Shape) : ActionStep
{
    protected override void Act(LabRun run) => run.Network.Send(Host, Groups, Shape);
}

internal sealed record StopStep(LabHost Host, GroupRange Groups) : ActionStep
{
    protected override void Act(LabRun run) => run.Network.Stop(Host, Groups);
}

internal sealed record InjectStep(LabHost Host, byte[] Frame) : ActionStep
{
    protected override void Act(LabRun run) => run.Network.Transmit(Host.End, Frame);
}

internal sealed record LinkStep(End End, LinkState State) : ActionStep
{
    protected override void Act(LabRun run) => run.Network.SetLink(End, State);
}

internal sealed record MarkStep : ActionStep
{
    protected override void Act(LabRun run) => run.Network.Mark();
}

internal sealed record WaitStep(TimeSpan Time) : ActionStep
{
    protected override void Act(LabRun run) => run.Testbed.Wait(Time);
}
