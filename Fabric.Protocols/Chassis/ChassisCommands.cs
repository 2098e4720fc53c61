using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Chassis;

internal static class ChassisCommands
{
    public static IEnumerable<Declaration> All =>
    [
        Scope.System().Set("sysname <name:text-64>", "Name the router", RouterSettings.Default.SystemName,
            (router, a) => router with { SystemName = a.Get<string>("name") }),
        .. ChassisDisplay.All,
    ];
}
