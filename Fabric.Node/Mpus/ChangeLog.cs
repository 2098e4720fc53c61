using Fabric.Node.Actors;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Changes;
using Fabric.Protocols.Commands.Saved;

namespace Fabric.Node.Mpus;

/// <summary>Logs who changed what. It goes by the canonical lines, so no abbreviation can hide a line or let a secret through.</summary>
internal static class ChangeLog
{
    private const int MaxLines = 200;

    public static string Who(ShellRequest request) => request.Login?.ToString() ?? "the console";

    public static void Write(CardContext card, string who, Configuration before, Configuration after)
    {
        var differences = Difference.Between(before.Root, after.Root).ToList();
        foreach (var (isAdded, views, line) in differences.Take(MaxLines))
        {
            var view = views.Count == 0 ? "system view" : string.Join(", ", views);
            card.Log.LineChanged(card.Id, who, isAdded ? "added" : "removed", ForeignLines.WithoutSecrets(line), view);
        }

        if (differences.Count > MaxLines) card.Log.MoreLinesChanged(card.Id, who, differences.Count - MaxLines);
    }
}
