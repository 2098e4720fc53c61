using Akka.Actor;
using Fabric.Protocols.Forwarding;

namespace Fabric.Node.Instances;

/// <summary>An entry's facts, and the shard's own handle for that entry, which comes back with the answer.</summary>
internal sealed record Derive(object Slot, EntryInput Input);

internal sealed record Derived(object Slot, RouteEntry? Entry);

/// <summary>The entry crashed on this message.</summary>
internal sealed record DeriveFailed(Derive Request);

/// <summary>
/// One (S,G) or (*,G) entry: a shell around <see cref="EntryRules"/>. There may be a million, so it has one field and no timer.
/// Each message holds all its facts, which is how it restarts from them.
/// </summary>
internal sealed class EntryActor : UntypedActor
{
    private RouteEntry? entry;

    protected override void OnReceive(object message)
    {
        var (slot, input) = (Derive)message;
        entry = EntryRules.Derive(input, entry);
        Context.Parent.Tell(new Derived(slot, entry));
    }

    protected override void PreRestart(Exception reason, object message)
    {
        if (message is Derive request) Context.Parent.Tell(new DeriveFailed(request));
    }
}
