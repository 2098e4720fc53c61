using Fabric.Protocols.Commands;
using Fabric.Protocols.Explaining;

namespace Fabric.Node.Labs.Explaining;

/// <summary>The hops from a receiver back toward a source, and which of them is at fault.</summary>
internal sealed record Walk(Channel Channel, string Receiver, IReadOnlyList<Hop> Hops)
{
    /// <summary>Null if nothing is in the way.</summary>
    public Hop? Culprit => CulpritOf(Hops);

    /// <summary>
    /// The first obstacle from the receiver, since no Join gets past that. But some only say that nothing is heard from further on,
    /// and give way to what is found there. What lies beyond a hop that the packets leave is of no concern.
    /// </summary>
    public static Hop? CulpritOf(IReadOnlyList<Hop> hops)
    {
        var reached = hops.TakeWhile(hop => hop.Cause is not Cause.None).ToList();
        if (reached.FindIndex(hop => hop.IsObstacle) is not (>= 0 and var at))
            return reached.Skip(1).LastOrDefault(hop => hop.Cause is Cause.Upstream);

        for (var next = at + 1; next < reached.Count; next++)
        {
            var (known, other) = (reached[at], reached[next]);
            if (other.IsObstacle && Explains(other, known)) at = next;
            else if (other.IsRouter && known.Cause is not Cause.NoRegister) break;
        }

        return reached[at];
    }

    public override string ToString()
    {
        var culprit = Culprit;
        var lines = new List<string> { $"From {Receiver} back toward the source of {Channel}:" };
        foreach (var hop in Hops)
        {
            lines.Add(hop.Title);
            var isCulprit = ReferenceEquals(hop, culprit);
            lines.AddRange(ExplainCommand.Lines(hop.Passed, hop.Cause, hop.Reason, isCulprit ? hop.Remedy : []));
            if (isCulprit && hop.History.Count > 0)
                lines.AddRange(hop.History.Select(line => $"        {line}").Prepend("        History:"));
        }

        lines.Add(culprit is null ? "Nothing is in the way now." : $"The cause is at {culprit.Node}: {Page.Name(culprit.Cause)}.");
        return string.Join('\n', lines);
    }

    private static bool Explains(Hop later, Hop symptom) => symptom switch
    {
        { Cause: Cause.NoNeighbor } when later.IsUnderlay => true,
        { Cause: Cause.NoRegister or Cause.SilentSource } => later.Cause is not Cause.Pruned,
        { Cause: Cause.NoRouterPort } when later.Cause is Cause.SilentSource => true,
        { Cause: Cause.NoRouterPort or Cause.NoQuerier } or { Cause: Cause.NoNeighbor or Cause.InterfaceDown or Cause.NotDf, Remedy: [] } =>
            later is { Cause: Cause.Cable or Cause.CardDown } or
            {
                Cause: Cause.RoutingOff or Cause.InterfaceDown or Cause.NoAddress or Cause.NotEnabled or Cause.NotInVlan
                    or Cause.NoNeighbor or Cause.NoRp,
                Remedy: not [],
            },
        _ => false,
    };
}
