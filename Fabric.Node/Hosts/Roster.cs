using Fabric.Node.CommandLine;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Hosts;

/// <summary>The chassis file that a running card goes by. Any thread may read it, and one looks for changes.</summary>
internal sealed class Roster(ChassisFile first, CardId card)
{
    private volatile ChassisFile file = first;
    private string? lastRead, judged;

    public ChassisFile File => file;

    public Credentials Credentials { get; } = new(first, card);

    /// <summary>
    /// Reads the file again, and returns whether it has other cards now. A text counts once two readings in a row have
    /// found it, since a file that is half copied may look like one with fewer cards.
    /// </summary>
    /// <exception cref="RefusedException">The new text cannot be taken, and the old one stands.</exception>
    public bool Refresh()
    {
        (var before, lastRead) = (lastRead, ChassisFile.TextOf(file.Path));
        if (lastRead != before || lastRead == judged) return false;
        judged = lastRead;
        var next = ChassisFile.Parse(file.Path, lastRead);
        if (file.WhyNotLive(next, card) is { } reason) throw new RefusedException($"{reason}, which takes a restart of {card}");
        (var earlier, file) = (file, next);
        return !earlier.Cards.Keys.SequenceEqual(next.Cards.Keys) || next.Cards.Any(each => !each.Value.IsSameAs(earlier.Cards[each.Key]));
    }
}
