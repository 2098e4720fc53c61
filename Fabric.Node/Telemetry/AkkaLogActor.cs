using Akka.Actor;
using Akka.Event;
using Microsoft.Extensions.Logging;

namespace Fabric.Node.Telemetry;

/// <summary>Passes on what Akka logs. Its errors are mostly of connections to a card that has died, so they are detail here.</summary>
internal sealed class AkkaLogActor(ILogger log) : UntypedActor
{
    protected override void PreStart() => Context.System.EventStream.Subscribe(Self, typeof(LogEvent));

    protected override void OnReceive(object message)
    {
        if (message is LogEvent line) log.AkkaSaid(line.Cause, line.LogSource, line.Message);
    }
}
