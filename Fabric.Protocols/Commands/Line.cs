using Fabric.Protocols.Commands.Syntax;

namespace Fabric.Protocols.Commands;

/// <summary>A line that has been understood.</summary>
internal sealed record Line(Form Form, Arguments Arguments)
{
    public Setting Setting => (Setting)Form.Command;

    /// <summary>Tells this line from the others of its command in a view, and sorts as its values do.</summary>
    public string Key => Arguments.Vpn is { } vpn ? $"~{vpn} {OwnKey}" : OwnKey;

    private string OwnKey => string.Join(' ', Setting.Key.Select(name => Arguments.ValueOf(name) switch
    {
        long number => $"{number:X16}",
        Address address => $"{address.High:X16}{address.Low:X16}",
        Prefix prefix => $"{prefix.Address.High:X16}{prefix.Address.Low:X16}{prefix.Length:X2}",
        InterfaceName port => $"{port.Bits:X8}",
        var other => $"{other}",
    }));

    /// <summary>Whether it only says what holds without it.</summary>
    public bool IsDefault => !Setting.Overrides && Setting.Key.Count == 0
        && Arguments.Text == $"{string.Join(' ', Notation.HeadOf(Setting.Syntax))} {Setting.Default}";

    public bool IsUndoneBy(Line undo) => Arguments.Vpn == undo.Arguments.Vpn
        && undo.Arguments.Captures.All(given => Arguments.Captures.Any(own => own.Name == given.Name && Equals(own.Value, given.Value)));
}
