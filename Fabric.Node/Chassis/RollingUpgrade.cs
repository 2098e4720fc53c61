using System.Diagnostics;
using System.Text.Json;
using Fabric.Dataplane.Linux;
using Fabric.Node.Backplane;
using Fabric.Node.CommandLine;
using Fabric.Node.Terminal;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Chassis;

/// <summary>
/// Moves a running chassis to this release, a card at a time. It only ends cards: <c>fabric run</c>, or the service manager,
/// starts each again. A line card that starts puts its own eBPF program in the place of the old one, over the same table.
/// </summary>
internal sealed class RollingUpgrade(StateDirectory directory, Action<string> say, CancellationToken stop)
{
    private const string ProgramFile = "program.json";

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    /// <summary>How long one card may take to be at work again.</summary>
    public required TimeSpan Patience { get; init; }

    /// <summary>What <c>fabric run</c> starts cards from; null for its own program.</summary>
    public static string[]? ProgramOf(StateDirectory directory)
    {
        try
        {
            return StateFile.ReadJson<string[]>(directory.PathOf(ProgramFile)) is [_, ..] words && words.All(File.Exists) ? words : null;
        }
        catch (Exception error) when (error is FileNotFoundException or JsonException)
        {
            return null;
        }
    }

    public static void Forget(StateDirectory directory) => File.Delete(directory.PathOf(ProgramFile));

    /// <summary>Throws if a card is running that this release cannot work with.</summary>
    public static void RefuseOtherRelease(StateDirectory directory)
    {
        foreach (var card in directory.Layout.Cards)
        {
            if (Release.Own.WhyNotWith(card, directory.ReportOf(card)?.Release) is { } reason) throw new RefusedException(reason);
        }
    }

    public void Run()
    {
        var cards = directory.Status();
        Check(cards);
        var earlier = ProgramOf(directory);
        StateFile.WriteJson(directory.PathOf(ProgramFile), Processes.Own, durable: false);
        try
        {
            var (active, standby) = (Mpu(CardState.Active), Mpu(CardState.Standby));
            Restart(standby);
            SwitchTo(standby);
            Restart(active);
            foreach (var card in cards.Where(each => each.Card.Role is CardRole.LineCard)) Restart(card.Card);
        }
        catch (RefusedException)
        {
            // A card that this release cannot start comes back from the one before.
            if (earlier is null) Forget(directory);
            else StateFile.WriteJson(directory.PathOf(ProgramFile), earlier, durable: false);
            throw;
        }

        say($"Every card runs release {Release.Own.Version}.");

        CardId Mpu(CardState state) => cards.First(card => card.State == state).Card;
    }

    private void Check(IReadOnlyList<CardStatus> cards)
    {
        if (directory.Layout.Listed is not null)
            throw new RefusedException("This chassis spans hosts. Restart its standby MPU, switch over, then restart each other card.");
        if (!directory.Layout.IsRedundant)
            throw new RefusedException("This chassis is one process. Kill it, which leaves the kernel forwarding, and run this release.");
        RefuseOtherRelease(directory);
        foreach (var card in directory.Layout.Forwarder is ForwarderKind.Kernel ? directory.Layout.Slots.Select(CardId.LineCard) : [])
        {
            if (directory.ReportOf(card)?.Table is { } table && table != LinuxPlatform.TableLayout)
            {
                throw new RefusedException(
                    $"The forwarding table of {card} has another layout than this release's. Use fabric stop, and start again.");
            }
        }

        if (!cards.IsReady) throw new RefusedException($"Nothing was restarted, since {Idle()}.");
    }

    private string Idle() => string.Join(" and ", directory.Status()
        .Where(card => card.State is CardState.Down or CardState.Syncing)
        .Select(card => $"{card.Card} is {card.State.ToString().ToLowerInvariant()}").DefaultIfEmpty("no MPU is active"));

    /// <summary>By SIGKILL, which every card is built for, and which a service manager takes as a reason to start it again.</summary>
    private void Restart(CardId card)
    {
        var old = directory.ReportOf(card)?.ProcessId ?? 0;
        if (!ChassisEnd.Holds(old, Seat.LockOf(directory, card.ToString())) || !Processes.Send(old, Signal.Kill))
            throw new RefusedException($"{card} cannot be ended from here. Run this as its user, or restart the cards by hand.");
        Await(() => directory.ReportOf(card)?.ProcessId is { } process && process != old && directory.Status().IsReady, Idle);
        if (directory.ReportOf(card)?.Release is { } release && release != Release.Own)
            throw new RefusedException($"{card} came back as release {release.Version}. Point its service at this release, and try again.");
        say($"{card} runs release {Release.Own.Version}.");
    }

    private void SwitchTo(CardId mpu)
    {
        using var client = new ConsoleClient(directory.Path);
        bool IsActive() => directory.Status().Any(card => card.Card == mpu && card.State is CardState.Active);
        var answer = "";
        Await(() => IsActive() || Ask(), () => answer);
        Await(() => IsActive() && directory.Status().IsReady, Idle);
        say($"{mpu} is active.");

        bool Ask()
        {
            var reply = client.Execute(new("", "switchover"));
            answer = reply.Output.Trim('%', ' ', '.', '\n');
            return reply.Ok;
        }
    }

    private void Await(Func<bool> condition, Func<string> why)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); stop.WaitHandle.WaitOne(Poll))
        {
            stop.ThrowIfCancellationRequested();
            if (waited.Elapsed > Patience)
                throw new RefusedException($"The upgrade stops after {Patience.TotalSeconds} s: {why()}.");
        }
    }
}
