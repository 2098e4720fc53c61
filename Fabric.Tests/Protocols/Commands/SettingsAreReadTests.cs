using Fabric.Node.Actors;
using Fabric.Protocols;
using Fabric.Protocols.Links;

namespace Fabric.Tests.Protocols.Commands;

/// <summary><see cref="DeclarationTests"/> shows that each command changes the settings. This shows that the router acts on them.</summary>
public sealed class SettingsAreReadTests
{
    private static readonly Type[] Code = [.. typeof(RouterSettings).Assembly.GetTypes(), .. typeof(CardContext).Assembly.GetTypes()];

    // A link's options are copies of settings, so a setting that only reaches them has not been read yet.
    private static readonly HashSet<Type> Settings = UnreadSettings.TypesUnder(
        Code.Where(type => type.IsClass && type.IsAssignableTo(typeof(ILinkOptions))).Append(typeof(RouterSettings)));

    private static readonly UnreadSettings Unread = new(Code);

    /// <summary>What exists to be shown. Rules act by their order, and boundaries by the ranges that are made of them.</summary>
    private static readonly string[] OnlyShown =
    [
        "AclRule.Number", "Boundary.Groups", "Boundary.Scope", "InterfaceSettings.Description", "MsdpPeerSettings.Description",
        "PeerOptions.Description", "PrefixRule.Index", "RoutingSettings.BoundaryLines", "Vlan.Description", "Vlan.Name",
        "VpnSettings.Description", "Vsi.Description",
    ];

    [Fact]
    public void Every_setting_is_read_by_something_other_than_its_commands() =>
        AssertSame([], Unread.In(Settings, type => !IsOfCommands(type)));

    [Fact]
    public void Only_labels_are_read_by_nothing_but_displays() =>
        AssertSame(OnlyShown, Unread.In(Settings, type => !IsOfCommands(type) && !IsOfDisplays(type)));

    [Fact]
    public void A_setting_is_not_read_by_being_copied_compared_or_changed() => AssertSame(
        ["Sample.Changed", "Sample.OnlyInDeadCode"],
        new UnreadSettings([typeof(Sample), typeof(SampleCommands), typeof(SampleMachine)])
            .In([typeof(Sample)], type => !IsOfCommands(type)));

    private static void AssertSame(string[] expected, List<string> unread) =>
        Assert.True(expected.SequenceEqual(unread), $"Nothing acts on:\n{string.Join('\n', unread)}");

    private static bool IsOfCommands(Type type) =>
        type.Name.EndsWith("Commands", StringComparison.Ordinal) || type.Namespace is "Fabric.Protocols.Version5";

    private static bool IsOfDisplays(Type type) =>
        type.Name.EndsWith("Display", StringComparison.Ordinal) || type.Namespace is "Fabric.Protocols.Explaining";

    private sealed record Sample(int Direct, int Indirect, int Default, int Changed, int OnlyInDeadCode)
    {
        public int Twice => Indirect * 2;

        public int Dead => OnlyInDeadCode;
    }

    private static class SampleCommands
    {
        public static Sample Change(Sample own) => own with { Changed = own.Changed + 1, Direct = own.Default };
    }

    private static class SampleMachine
    {
        public static int Run(Sample own, Sample other) => own == other ? own.Direct : own.Twice;
    }
}
