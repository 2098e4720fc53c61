using System.CommandLine;
using System.Text.Json;
using Fabric.Node.Chassis;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric status</c>. It asks no card, so it answers for one that hangs too.</summary>
internal static class StatusCommand
{
    private static readonly string Heading = Line("ROLE", "SLOT", "STATE", "PID");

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
                : string.Join('\n', cards.Select(card => Line(card.Role, card.Slot, card.State, card.Pid)).Prepend(Heading)));
        });
        return command;
    }

    private static string Line(string role, object slot, string state, object? pid) => $"{role,-11}{slot,-6}{state,-9}{pid ?? "-"}";

    private static string Spell(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private sealed record Row(string Role, int Slot, string State, int? Pid);
}
