using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Instances;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Routing;

namespace Fabric.Node.Msdp;

/// <summary>Changes to one peer's share of the SA cache.</summary>
internal sealed record Imported(List<Change> Changes);

/// <summary>One MSDP peer on the active MPU: a shell around its <see cref="SaImport"/>.</summary>
internal sealed class MsdpPeerActor(CardContext card, Address peer) : CardActor(card)
{
    private SaImport? import;
    private Topology? changed;

    protected override void PreStart() => Context.Parent.Tell(Started.Instance);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            // Whatever was sent before this is in it.
            case Resume resume:
                (import, changed) = (new(peer, resume.Topology, resume.Facts), null);
                break;
            case Topology topology:
                changed = topology;
                break;
            case List<Change> heard when import is not null:
                heard.ForEach(import.Apply);
                break;
        }

        FlushSoon();
    }

    protected override void OnFlush()
    {
        if (changed is not null) import?.Reconfigure(changed);
        changed = null;
        if (import?.Take() is { Count: > 0 } changes) Context.Parent.Tell(new Imported(changes));
    }
}
