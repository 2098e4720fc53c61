using System.Text.RegularExpressions;
using Fabric.Protocols.Policies;

namespace Fabric.Protocols.Commands.Saved;

/// <summary>
/// The ACLs of a file that have something which multicast cannot match by, such as a TCP port or a time range. Without that part
/// an ACL would mean something else, so it is left out whole, and a policy that names it is an error.
/// </summary>
internal sealed partial class UnreadAcls
{
    private readonly Dictionary<(Family Family, int Number), FileLine> causes = [];
    private readonly List<((Family, int) Acl, FileLine Line)> parts = [];

    /// <summary>The lines that were understood, of the ACLs that are left out.</summary>
    public IEnumerable<FileLine> LinesLeftOut => parts.Where(part => causes.ContainsKey(part.Acl)).Select(part => part.Line);

    /// <summary>Notes a line that was applied, with the view that it left the editor in.</summary>
    public void Accept(FileLine line, Editor editor)
    {
        if (OpenIn(editor) is { } acl) parts.Add((acl, line));
    }

    /// <summary>Notes a line that was not understood. True if it has a bearing on what an ACL matches.</summary>
    public bool Reject(FileLine line, Editor editor)
    {
        var acl = Opener.Match(line.Text) is { Success: true, Groups: var found }
            ? (found["ipv6"].Success ? Family.IPv6 : Family.IPv4, int.Parse(found["number"].ValueSpan, provider: null))
            : Rule.IsMatch(line.Text) ? OpenIn(editor) : null;
        if (acl is not null) causes.TryAdd(acl.Value, line);
        return acl is not null;
    }

    public Section RemoveFrom(Section root) => root.Lines.Select(each => each.Line)
        .Where(line => AclCommands.OpenedBy(line) is { } acl && causes.ContainsKey(acl))
        .Aggregate(root, (rest, line) => rest.Without(line));

    public IEnumerable<(FileLine Line, string Reason)> ErrorsIn(Section section) => section.Lines.SelectMany(each =>
        each.Line.Arguments.FindNumber(AclCommands.Reference) is { } number
        && causes.TryGetValue((each.Line.Setting.Family, number), out var cause)
            ? [(cause, $"Multicast cannot read this part of ACL {number}, which '{each.Line.Arguments.Text}' uses.")]
            : ErrorsIn(each.Inner));

    private static (Family, int)? OpenIn(Editor editor) => editor.Path is [var opener] ? AclCommands.OpenedBy(opener) : null;

    [GeneratedRegex(@"^acl\s+(?<ipv6>ipv6\s+)?([a-z]+\s+)?(?<number>[23][0-9]{3})(\s(?!.*bound$)|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Opener { get; }

    [GeneratedRegex(@"^(undo\s+)?(ru(le?)?(?!\s+[0-9]+\s+comment)|step)(\s|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Rule { get; }
}
