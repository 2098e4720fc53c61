using System.Diagnostics;
using Fabric.Node.Chassis;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Chassis;

/// <summary>A state directory, and the executable's commands on it.</summary>
internal sealed class ChassisRig(params string[] wrapper) : IDisposable
{
    /// <summary>Tests that start chassis share this collection, so that they take turns at the processor.</summary>
    public const string Collection = "Chassis processes";

    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);
    public static readonly string Example = Repository.PathOf("deploy", "router.cfg");

    private readonly TemporaryFolder folder = new();
    private readonly List<FabricProcess> processes = [];

    public string State => folder.PathOf("state");

    public StateDirectory Directory => StateDirectory.Open(State);

    /// <summary>The command that processes are run through from now on.</summary>
    public string[] Wrapper { get; set; } = wrapper;

    public Dictionary<string, string> Variables { get; } = [];

    public IReadOnlyList<CardStatus> Cards => StateDirectory.Find(State)?.Status() ?? [];

    public CardStatus this[CardId id] => Cards.Single(card => card.Card == id);

    /// <summary>A chassis of the example configuration with one port, whose forwarder needs no privilege.</summary>
    public static ChassisRig InMemory(bool isRedundant)
    {
        var rig = new ChassisRig();
        var ports = new Dictionary<InterfaceName, string> { [InterfaceName.Parse("GigabitEthernet2/0/1")] = "1" };
        var directory = StateDirectory.FindOrCreate(rig.State, new(isRedundant, ports, ForwarderKind.Memory));
        System.IO.Directory.CreateDirectory(directory.PathOf("wires"));
        directory.SetStartup(File.ReadAllText(Example));
        return rig;
    }

    public static void Send(CardStatus card, Signal signal) => Assert.True(Processes.Send(card.ProcessId!.Value, signal));

    public string Write(string name, string text)
    {
        File.WriteAllText(folder.PathOf(name), text);
        return folder.PathOf(name);
    }

    public FabricProcess Start(params string[] arguments)
    {
        processes.Add(new([.. arguments, "--state", State], Wrapper, Variables));
        return processes[^1];
    }

    /// <summary>Starts <c>fabric run</c>, and waits for it to say that it is ready.</summary>
    public FabricProcess Run(params string[] options)
    {
        var run = Start(["run", .. options]);
        Await("fabric run is ready", () => run.Output.Contains("The chassis is ready.") || run.HasExited);
        Assert.False(run.HasExited, run.Errors);
        return run;
    }

    public string Succeed(params string[] arguments)
    {
        var process = Start(arguments);
        Assert.True(process.ExitStatus == 0, process.Errors);
        return process.Output;
    }

    /// <summary>Expects that exit status and those words, with no stack trace.</summary>
    public void Refuse(int status, string words, params string[] arguments)
    {
        var process = Start(arguments);
        Assert.Equal(status, process.ExitStatus);
        Assert.Contains(words, process.Errors);
        Assert.DoesNotContain("Exception", process.Errors);
    }

    public string Cli(params string[] lines) => Succeed(["cli", .. lines.SelectMany(line => new[] { "-c", line })]);

    public void Await(string what, Func<bool> condition)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(50))
        {
            if (waited.Elapsed > Patience)
                Assert.Fail(string.Join('\n', [$"Never true: {what}.", .. Cards, .. processes.Select(process => process.Errors)]));
        }
    }

    /// <summary>Waits for a moment at which the chassis is ready and all else holds, and gives its cards at that moment.</summary>
    public IReadOnlyList<CardStatus> AwaitReady(Func<IReadOnlyList<CardStatus>, bool>? also = null)
    {
        IReadOnlyList<CardStatus> cards = [];
        Await("the chassis is ready", () => (cards = Cards).IsReady && also?.Invoke(cards) != false);
        return cards;
    }

    public void KillEverything(FabricProcess run)
    {
        var cards = Cards.Select(card => card.ProcessId).OfType<int>().ToList();
        foreach (var process in cards.Prepend(run.Id).Distinct()) Processes.Send(process, Signal.Kill);
        Assert.Equal(128 + (int)Signal.Kill, run.ExitStatus);
        Await("every card is dead", () => Cards.All(card => card.ProcessId is null));
    }

    public void Dispose()
    {
        foreach (var process in processes) process.Dispose();
        folder.Dispose();
    }
}
