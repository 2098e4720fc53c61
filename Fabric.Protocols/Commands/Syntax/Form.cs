using System.Collections.Immutable;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Commands.Syntax;

/// <summary>One way to type a command: as declared or in another spelling, plain or after <c>undo</c>.</summary>
internal sealed class Form
{
    private readonly Capture[] head;
    private readonly int typedHeadLength;

    private Form(Declaration command, int rank, string syntax, string spelling, bool isUndo)
    {
        (Command, Rank, IsUndo, IsAlias) = (command, rank, isUndo, spelling != syntax || command.IsSpelling);
        Syntax = Notation.Read(spelling, command.Family);
        head = isUndo ? [] : [.. Notation.HeadOf(syntax).Select(keyword => new Capture(keyword, null, keyword, 0))];
        typedHeadLength = Notation.HeadOf(spelling).Length;
    }

    public Declaration Command { get; }

    /// <summary>The command's place among all declarations, which is its place in the saved form.</summary>
    public int Rank { get; }

    public bool IsUndo { get; }

    public bool IsAlias { get; }

    public Sequence Syntax { get; }

    public static IEnumerable<Form> AllOf(Declaration command, int rank)
    {
        var forms = Spell(command.Syntax, isUndo: false);
        return command is Setting setting ? forms.Concat(Spell(setting.Reversal, isUndo: true)) : forms;

        IEnumerable<Form> Spell(string syntax, bool isUndo)
        {
            foreach (var spelling in command.SpellingsOf(syntax))
            {
                yield return new(command, rank, syntax, spelling, isUndo);
                if (InInstance(syntax) is { } named && InInstance(spelling) is { } spelled)
                    yield return new(command, rank, named, spelled, isUndo);
            }
        }

        string? InInstance(string syntax) => InstanceSyntax.With(
            command.MayNameAllInstances() ? $"{{ {InstanceSyntax.ChoicesOf(command)} }}" : InstanceSyntax.Words, command, syntax);
    }

    /// <summary>Puts what was typed in canonical spelling and order. Of an <c>undo</c>, only what picks out the lines is kept.</summary>
    public Arguments ArgumentsOf(ImmutableStack<Capture> typed, Arguments? view) =>
        new([.. head, .. typed.Where(capture => capture.Order >= typedHeadLength).OrderBy(capture => capture.Order)], view);
}
