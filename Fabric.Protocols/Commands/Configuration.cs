using System.Text;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Commands;

/// <summary>A configuration: its lines, what they mean, and how they are saved. Two are equal if they are saved alike.</summary>
internal sealed class Configuration : IEquatable<Configuration>
{
    public Configuration(Section root)
    {
        Root = root;
        Settings = InstanceLines.SettingsOf(root);
        Text = "#\n version 7.1\n" + Section.Write(root.Lines);
    }

    public static Configuration Empty { get; } = new(Section.Empty);

    /// <summary>The lines of system view.</summary>
    public Section Root { get; }

    public RouterSettings Settings { get; }

    /// <summary>The canonical saved form. Reading it gives an equal configuration.</summary>
    public string Text { get; }

    /// <summary>Why it cannot be used; none if it can.</summary>
    public IEnumerable<string> Conflicts => Encoding.UTF8.GetByteCount(Text) > ConfigurationFile.MaxBytes
        ? [ConfigurationFile.TooLarge]
        : InstanceLines.Missing(Root, Settings).Select(VpnCommands.Missing).Concat(Grammar.ConflictsIn(Settings));

    public bool Equals(Configuration? other) => Text == other?.Text;

    public override bool Equals(object? obj) => Equals(obj as Configuration);

    public override int GetHashCode() => Text.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => Text;
}
