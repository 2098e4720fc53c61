using Fabric.Protocols.Chassis;

namespace Fabric.Node.Telemetry.Traces;

/// <summary>The phases that one instance's session with a line card begins with. They follow a switchover, or the card's return.</summary>
internal sealed class ResyncTrace
{
    private readonly Tracer tracer;
    private readonly Origin? parent;
    private readonly CardId card;
    private DateTimeOffset began;

    public ResyncTrace(Tracer tracer, int slot)
    {
        (this.tracer, card, began) = (tracer, CardId.LineCard(slot), tracer.Now);
        if (!tracer.AllowsCause("session")) return;
        parent = tracer.Close(tracer.Open($"{card} attaches", tracer.Switchover, began, default));
    }

    public void OnResent() => End("resynchronization", "every order is given again");

    public void OnSweepAllowed() => End("relearning", "waiting for every line card's facts, and for protocols without NSR");

    public void OnSwept() => End("sweep", "the card is told to remove what was not ordered again");

    private void End(string phase, string detail)
    {
        if (parent is null) return;
        tracer.Close(tracer.Open(phase, parent, began, default)?.SetTag("card", $"{card}").SetTag("detail", detail));
        began = tracer.Now;
    }
}
