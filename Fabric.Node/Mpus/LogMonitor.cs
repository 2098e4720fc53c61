using Fabric.Node.Actors;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Mpus;

/// <summary>
/// Answers a terminal that monitors. Its place is an epoch, a count of that MPU's records, and the time of the last that it was shown,
/// by which it carries on after a switchover. A terminal with no place begins at the present.
/// </summary>
internal static class LogMonitor
{
    public static ShellReply Answer(ShellRequest request, CardContext card, long epoch, string systemName)
    {
        var (place, shown) = Array.ConvertAll(request.View.Split(' '), word => long.TryParse(word, out var number) ? number : 0) switch
        {
            [var known, var count, var time] => (known == epoch ? count : 0, time),
            _ => (0, card.Now.Milliseconds),
        };
        var (records, next) = card.Logbook.After(place);
        if (place == 0) records.RemoveAll(record => record.At.Milliseconds <= shown);
        shown = records.Select(record => record.At.Milliseconds).Append(shown).Max();
        return new(true, string.Concat(records.Select(record => record.ToLine(systemName) + '\n')), $"{epoch} {next} {shown}", "");
    }
}
