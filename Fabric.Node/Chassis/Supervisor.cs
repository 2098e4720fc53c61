using Fabric.Protocols.Chassis;

namespace Fabric.Node.Chassis;

/// <summary>Starts cards again when they die.</summary>
internal static class Supervisor
{
    /// <summary>Long enough that a card which is starting does not take the processor from a switchover.</summary>
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    public static async Task RunAsync(ProcessChassis chassis, IReadOnlyList<CardId> cards, CancellationToken stop)
    {
        var pauses = cards.ToDictionary(card => card, _ => ShortestPause);
        var restartAt = new Dictionary<CardId, TimeSpan>();
        var clock = System.Diagnostics.Stopwatch.StartNew();
        while (!stop.IsCancellationRequested)
        {
            foreach (var card in cards)
            {
                if (chassis.ExitOf(card) is not { } status) continue;
                if (restartAt.TryAdd(card, default))
                {
                    // A card that refused to start will most likely refuse again, so it is tried less and less often.
                    var longer = TimeSpan.FromTicks(Math.Min(pauses[card].Ticks * 2, LongestPause.Ticks));
                    var pause = pauses[card] = status == CommandLine.Exit.Failure ? longer : ShortestPause;
                    restartAt[card] = clock.Elapsed + pause;
                    Console.Error.WriteLine($"fabric: {card} ended with status {status}, and starts again in {pause.TotalSeconds} s.");
                }

                if (clock.Elapsed >= restartAt[card] && restartAt.Remove(card)) chassis.Start(card);
            }

            await Task.Delay(TimeSpan.FromMilliseconds(100), CancellationToken.None);
        }
    }
}
