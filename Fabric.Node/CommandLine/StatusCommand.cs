using System.CommandLine;
using System.Text.Json;
using Fabric.Node.Chassis;
using Fabric.Node.Web;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric status</c>. It asks no card, so it answers for one that hangs too.</summary>
internal static class StatusCommand
{
    private static readonly string Heading = Line("ROLE", "SLOT", "STATE", "PID");

    public static Command Create()
    {
        var (state, json) = (ChassisOptions.State(), new Option<bool>("--json") { Description = "Answer in JSON." });
        var web = new WebOption("the chassis, until Ctrl-C,");
        var command = new Command("status", "Show the state of each card.") { state, json, web };
        command.SetAction((parsed, stop) => Task.Run(() =>
        {
            var directory = StateDirectory.Open(parsed.GetRequiredValue(state));
            Console.WriteLine(parsed.GetValue(json)
                ? Json(directory)
                : string.Join('\n', Rows(directory).Select(card => Line(card.Role, card.Slot, card.State, card.Pid)).Prepend(Heading)));
            if (web.IsIn(parsed)) web.ServeUntilStopped(parsed, new ChassisSite(directory.Path), stop);
        }, stop));
        return command;
    }

    public static string Json(StateDirectory directory) => JsonSerializer.Serialize(new { cards = Rows(directory) }, StateFile.Json);

    private static List<Row> Rows(StateDirectory directory) =>
        [.. directory.Status().Select(each => new Row(Spell(each.Card.Role), each.Card.Slot, Spell(each.State), each.ProcessId))];

    private static string Line(string role, object slot, string state, object? pid) => $"{role,-11}{slot,-6}{state,-9}{pid ?? "-"}";

    private static string Spell(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private sealed record Row(string Role, int Slot, string State, int? Pid);
}
