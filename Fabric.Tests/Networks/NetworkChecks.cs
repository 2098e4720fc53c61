using Fabric.Node.Labs;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Wiring;

namespace Fabric.Tests.Networks;

/// <summary>A check of the frames that have crossed a random network since the mark.</summary>
internal abstract record NetworkCheck : Step
{
    protected static long Count(LabRun run, int router, Segment segment, Direction direction, Message message, GroupRange? groups = null) =>
        run.Network.Count(new($"R{router}", InterfaceName.Parse(RandomNetwork.PortOf(segment))), direction, message, groups);
}

/// <summary>Where several paths are allowed, data that is sent onto a segment without members must go on from there.</summary>
internal sealed record NoDeadEnds(RandomNetwork Network, Address Group, Segment[] Transit) : NetworkCheck
{
    public override Mismatch Run(LabRun run)
    {
        var deadEnd = Transit.FirstOrDefault(segment => segment.Routers.Any(router => Carries(router, segment, Direction.Out))
            && !segment.Routers.Any(router => Carries(router, segment, Direction.In) && PassesOn(router, segment)));
        return deadEnd is null ? null : new($"{Group} goes on from segment {deadEnd.Number}", "it ends there");

        bool PassesOn(int router, Segment from) =>
            Network.Segments.Any(next => next != from && next.Routers.Contains(router) && Carries(router, next, Direction.Out));

        bool Carries(int router, Segment segment, Direction direction) =>
            Count(run, router, segment, direction, Message.Data, new(Group, 1)) > 0;
    }
}

/// <summary>Even while things change, neither data nor messages go round and round.</summary>
internal sealed record NoStorm(RandomNetwork Network) : NetworkCheck
{
    /// <summary>A round lasts some 700 s, in which four streams send 2,800 packets.</summary>
    private const int Most = 5000;

    public override Mismatch Run(LabRun run) => (
        from segment in Network.Segments
        from router in segment.Routers
        from message in Enum.GetValues<Message>()
        let count = Count(run, router, segment, Direction.Out, message)
        where count > Most
        let end = RandomNetwork.End(router, segment)
        select new Mismatch($"at most {Most} frames of a kind", $"{count} {message} out of {end}")).FirstOrDefault();
}
