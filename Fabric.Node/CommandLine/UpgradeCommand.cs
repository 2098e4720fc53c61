using System.CommandLine;
using Fabric.Node.Chassis;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric upgrade</c>, which is run from the release that the chassis is to have.</summary>
internal static class UpgradeCommand
{
    public static Command Create()
    {
        var state = ChassisOptions.State();
        var timeout = new Option<ushort>("--timeout")
        {
            Description = "How long each card may take to be at work again.",
            HelpName = "SECONDS",
            DefaultValueFactory = _ => 120,
        };
        var command = new Command("upgrade", "Move a running chassis to this release, card by card.") { state, timeout };
        command.SetAction((parsed, stop) =>
        {
            var upgrade = new RollingUpgrade(StateDirectory.Open(parsed.GetRequiredValue(state)), Console.WriteLine, stop)
            {
                Patience = TimeSpan.FromSeconds(parsed.GetValue(timeout)),
            };
            return Task.Run(upgrade.Run, stop);
        });
        return command;
    }
}
