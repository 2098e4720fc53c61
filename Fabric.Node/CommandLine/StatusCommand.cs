using System.CommandLine;
using System.Text.Json;
using Fabric.Node.Chassis;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric status</c>. It asks no card, so it answers for one that hangs too.</summary>
internal static class StatusCommand
{
    public static Command Create()
    {
        var (state, json) = (ChassisOptions.State(), new Option<bool>("--json") { Description = "Answer in JSON." });
        var command = new Command("status", "Show the state of each card.") { state, json };
        command.SetAction(parsed =>
        {
            var cards = StateDirectory.Open(parsed.GetRequiredValue(state)).Status()
                .Select(each => new Row(Spell(each.Card.Role), each.Card.Slot, Spell(each.State), each.ProcessId)).ToList();
            Console.WriteLine(parsed.GetValue(json)
                ? JsonSerializer.Serialize(new { cards }, StateFile.Json)
                : string.Join('\n', cards.Select(card => $"{card.Role,-11}{card.Slot,-6}{card.State,-9}{card.Pid?.ToString(provider: null) ?? "-"}")
                    .Prepend($"{"ROLE",-11}{"SLOT",-6}{"STATE",-9}PID")));
        });
        return command;
    }

    private static string Spell(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private sealed record Row(string Role, int Slot, string State, int? Pid);
}
