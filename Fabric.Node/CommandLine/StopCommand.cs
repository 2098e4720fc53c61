using System.CommandLine;
using Fabric.Node.Chassis;

namespace Fabric.Node.CommandLine;

internal static class StopCommand
{
    public static Command Create()
    {
        var state = ChassisOptions.State();
        var command = new Command("stop", "End a chassis and remove what it put in the kernel, also after a crash.") { state };
        command.SetAction(parsed => ChassisEnd.Stop(StateDirectory.Open(parsed.GetRequiredValue(state))));
        return command;
    }
}
