using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Chassis;

internal static class ChassisCommands
{
    public static IEnumerable<Declaration> All =>
    [
        Scope.System().Set("sysname <name:text-64>", "Name the router", RouterSettings.Default.SystemName,
            (router, a) => router with { SystemName = a.Get<string>("name") }),
        new Verb(View.User, Family.IPv4, "switchover", "Make the standby MPU the active one, if it is in step", Switchover),
        new Verb(View.System, Family.IPv4, "slave switchover", "The same as switchover in user view", Switchover),
        .. ChassisDisplay.All,
    ];

    private static ShellOutcome Switchover(Invocation typed) => typed.Say("") with { Switchover = true };
}
