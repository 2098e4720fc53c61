using System.Diagnostics;
using Fabric.Dataplane.Linux;
using Fabric.Dataplane.Linux.Vpns;
using Fabric.Node.Persistence;
using Fabric.Node.Terminal;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Chassis;

/// <summary>A chassis whose nodes are child processes, each a <c>fabric node</c>.</summary>
internal sealed class ProcessChassis : IChassis
{
    private readonly StateDirectory directory;
    private readonly ChassisLayout layout;
    private readonly string? networkNamespace;
    private readonly bool logsToFiles;
    private readonly Dictionary<string, string> variables;
    private readonly Dictionary<CardId, Process> processes = [];

    /// <summary>Starts every card. Their output is this process's own, unless they log to files in the directory.</summary>
    public ProcessChassis(
        StateDirectory directory, string? networkNamespace = null, bool logsToFiles = false, Dictionary<string, string>? variables = null)
    {
        this.variables = variables ?? [];
        (this.directory, layout, this.networkNamespace, this.logsToFiles) = (directory, directory.Layout, networkNamespace, logsToFiles);
        foreach (var card in layout.Cards) Start(card);
    }

    /// <summary>A new chassis. One in a namespace of its own leaves what it put in the kernel to go with that namespace.</summary>
    public static ProcessChassis Launch(
        string stateDirectory, ChassisLayout layout, Configuration configuration, string? networkNamespace, uint? id = null,
        Dictionary<string, string>? variables = null)
    {
        var directory = StateDirectory.FindOrCreate(stateDirectory, layout, id);
        directory.SetStartup(configuration.Text);
        return new(directory, networkNamespace, logsToFiles: true, variables);
    }

    /// <summary>The exit status of a card's process, or null while it runs.</summary>
    public int? ExitOf(CardId card) => ProcessOf(card) is { HasExited: true } process ? process.ExitCode : null;

    public IReadOnlyList<CardStatus> Status() => CardReport.Merge(layout.Cards, card =>
        directory.ReportOf(card) is { } report && report.ProcessId == ProcessOf(card)?.Id ? report : null);

    public ShellReply Execute(ShellRequest request)
    {
        using var client = new ConsoleClient(directory.Path);
        return client.TryExecute(request);
    }

    public void Kill(CardId card)
    {
        BeginKill(card);
        ProcessOf(card)?.WaitForExit();
    }

    public void BeginKill(CardId card) => Send(card, Signal.Kill);

    public void Start(CardId card)
    {
        if (ProcessOf(card) is { HasExited: false }) return;
        ProcessOf(card)?.Dispose();
        card = layout.NodeOf(card)[0];
        var role = card.Role is CardRole.Mpu ? "mpu" : "line-card";
        var start = Processes.Fabric(
            ["node", "--role", role, "--slot", $"{card.Slot}", "--state", directory.Path],
            networkNamespace, RollingUpgrade.ProgramOf(directory));
        start.RedirectStandardOutput = start.RedirectStandardError = logsToFiles;
        foreach (var (name, value) in variables) start.Environment[name] = value;

        // A runtime that is killed leaves its diagnostic sockets in the temporary folder.
        if (logsToFiles) start.Environment["TMPDIR"] = directory.Path;

        // A lab's chassis has the same id in every run, and must neither find an earlier journal nor leave one in a user's database.
        if (logsToFiles) start.Environment[PostgresJournal.Variable] = start.Environment[PostgresJournal.FileVariable] = "";
        var process = processes[card] = new() { StartInfo = start };
        process.OutputDataReceived += (_, line) => Log(card, line.Data);
        process.ErrorDataReceived += (_, line) => Log(card, line.Data);
        process.Start();
        if (!logsToFiles) return;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public void Freeze(CardId card) => Send(card, Signal.Stop);

    public void Thaw(CardId card) => Send(card, Signal.Continue);

    public void Dispose()
    {
        // They are asked first, so that they can send the telemetry that they hold.
        foreach (var card in processes.Keys) Send(card, Signal.Terminate);
        foreach (var card in processes.Keys) Thaw(card);
        foreach (var (card, process) in processes)
        {
            process.WaitForExit(TimeSpan.FromSeconds(3));
            Kill(card);
            process.Dispose();
        }

        processes.Clear();
        if (networkNamespace is null) ChassisEnd.RemoveFromKernel(directory, layout.Slots);
        else VpnSpace.RemoveAll(KernelCard.ParseChassis(directory.Id));
    }

    private Process? ProcessOf(CardId card) => processes.GetValueOrDefault(layout.NodeOf(card)[0]);

    private void Send(CardId card, Signal signal)
    {
        if (ProcessOf(card) is { HasExited: false } process) Processes.Send(process.Id, signal);
    }

    private void Log(CardId card, string? line)
    {
        lock (directory)
        {
            if (line is not null) File.AppendAllLines(directory.PathOf($"{card}.log"), [line]);
        }
    }
}
