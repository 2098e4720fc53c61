using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Commands;

/// <summary>A keyword, or a value with the name that the syntax gives it. <paramref name="Text"/> is canonical.</summary>
internal sealed record Capture(string Name, object? Value, string Text, int Order, bool IsText = false);

/// <summary>What a line said, and through <paramref name="view"/> what the line that opened its view said.</summary>
internal sealed class Arguments(Capture[] captures, Arguments? view)
{
    public IReadOnlyList<Capture> Captures => captures;

    public Arguments? Opener => view;

    /// <summary>The line in canonical spelling.</summary>
    public string Text => string.Join(' ', captures.Select(capture => capture.Text));

    /// <summary>The interface that the line names, or else the one whose view it is in; or none.</summary>
    public InterfaceName Interface => Find<InterfaceName>("interface") ?? view?.Interface ?? InterfaceName.None;

    /// <summary>The VPN instance that the line is meant for; null for the public network.</summary>
    public string? Vpn => ValueOf(InstanceSyntax.Value) as string;

    /// <summary>Whether this keyword, or a value of this name, was given.</summary>
    public bool Has(string name) => Array.Exists(captures, capture => capture.Name == name);

    /// <summary>For a display's filter: whether no value of this name was given, or this very one.</summary>
    public bool Admits<T>(string name, T value) => ValueOf(name) is not { } given || given.Equals(value);

    public bool Admits(InterfaceName name) => Admits("interface", name);

    public T? Find<T>(string name)
        where T : struct => (T?)ValueOf(name);

    public T Get<T>(string name) => (T)(ValueOf(name) ?? throw new KeyNotFoundException($"'{Text}' has no value named '{name}'."));

    public int Number(string name) => (int)Get<long>(name);

    public int? FindNumber(string name) => (int?)Find<long>(name);

    public TimeSpan? FindSeconds(string name) => Has(name) ? Seconds(name) : null;

    public TimeSpan Seconds(string name) => TimeSpan.FromSeconds(Get<long>(name));

    public TimeSpan Milliseconds(string name) => TimeSpan.FromMilliseconds(Get<long>(name));

    /// <summary>A line in the same view that says only this.</summary>
    public Arguments With(Capture only) => new([only], view);

    /// <summary>The same line in another view.</summary>
    public Arguments In(Arguments opener) => new(captures, opener);

    public object? ValueOf(string name) => captures.FirstOrDefault(capture => capture.Name == name && capture.Value is not null)?.Value;
}
