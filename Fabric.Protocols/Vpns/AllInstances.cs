using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Vpns;

/// <summary>A display or a reset with <see cref="InstanceSyntax.All"/>.</summary>
internal static class AllInstances
{
    public static ShellOutcome Show<T>(Invocation typed, Func<RouterState, Arguments, T> rows, Action<Page, T> write, StateParts parts) =>
        typed.Show(
            state => state.Vpns.Prepend(state).Select(each => new Part<T>(each.Settings.Vpn, rows(each, typed.Arguments))),
            (page, all) =>
            {
                foreach (var (vpn, own) in all)
                {
                    page.Add(vpn is null ? " VPN-Instance: public net" : $"\n VPN-Instance: {vpn}");
                    write(page, own);
                }
            },
            parts | StateParts.Vpns);

    /// <summary>What a command makes for each VPN instance, if it is for all of them.</summary>
    public static IReadOnlyList<(string Vpn, IReadOnlyList<Item> Events)> Events(Verb verb, Invocation typed) =>
    [
        .. from vpn in typed.Arguments.Has(InstanceSyntax.All) ? typed.Running.Settings.Vpns.Keys : []
           let named = new Arguments([.. typed.Arguments.Captures, new(InstanceSyntax.Value, vpn, vpn, 0)], null)
           select (vpn, verb.Run(typed with { Arguments = named }).Events),
    ];

    private sealed record Part<T>(string? VpnInstance, T Rows);
}
