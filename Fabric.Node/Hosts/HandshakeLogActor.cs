using Akka.Actor;
using Akka.Event;

namespace Fabric.Node.Hosts;

/// <summary>Reports the TLS handshakes that fail before there is a certificate to judge. Akka tells of those only in its log.</summary>
internal sealed class HandshakeLogActor(Refusals refusals) : UntypedActor
{
    protected override void PreStart() => Context.System.EventStream.Subscribe(Self, typeof(LogEvent));

    protected override void OnReceive(object message)
    {
        if (message is not LogEvent line || line.Message?.ToString() is not { } text) return;
        if (text.StartsWith("Mutual TLS required but", StringComparison.Ordinal)) refusals.Tell(text, "it has no certificate");
    }
}
