using System.Formats.Tar;
using System.IO.Compression;
using Fabric.Node.Persistence;
using Fabric.Node.Terminal;
using Fabric.Protocols.Commands;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Chassis;

/// <summary>Real processes, whose disk, database or clock lets them down.</summary>
[Collection(ChassisRig.Collection)]
public sealed class StorageFaultTests
{
    private const string JournalFault = "Its journal cannot be written";

    public static TheoryData<int> Formats => [.. Enumerable.Range(1, JournalRecord.Format)];

    /// <summary>Each fixture was left by a SIGKILL, after a <c>save</c> and two more commands.</summary>
    [Theory]
    [MemberData(nameof(Formats))]
    public void A_state_directory_of_each_stored_format_is_opened(int format)
    {
        using var rig = new ChassisRig();
        Directory.CreateDirectory($"{rig.State}/wires");
        using var fixture = File.OpenRead(Repository.PathOf("Fabric.Tests", "Node", "Persistence", "Formats", $"journal-{format}.tar.gz"));
        TarFile.ExtractToDirectory(new GZipStream(fixture, CompressionMode.Decompress), rig.State, overwriteFiles: false);
        Assert.Equal(format > 1, rig.Directory.PathOf("mpu-0.running") is var copy && new RunningCopy(copy).Read() is not null);
        File.Delete(rig.Directory.PathOf("mpu-0.running"));

        var run = rig.Run();

        Assert.Contains("sysname Unsaved", Type(rig, "display current-configuration").Output);
        Assert.Contains("sysname Saved", Type(rig, "display saved-configuration").Output);
        Assert.Contains("Epoch of the active MPU: 4", Type(rig, "display version").Output);
        Assert.DoesNotContain("journal", run.Errors);
    }

    [Fact]
    public async Task A_kill_among_journal_writes_and_saves_loses_nothing_that_returned_and_tears_no_file()
    {
        using var rig = ChassisRig.InMemory(isRedundant: false);
        var run = rig.Run();
        var (named, saved) = (0, 0);
        var typist = Task.Factory.StartNew(
            () =>
            {
                using var client = new ConsoleClient(rig.State) { Patience = TimeSpan.FromSeconds(1) };
                while (!run.HasExited)
                {
                    if (!client.TryExecute(new("", $"sysname N{named + 1}", ShellMode.Configure)).Ok) continue;
                    named++;
                    if (client.TryExecute(new("", "save")).Ok) Volatile.Write(ref saved, named);
                }
            },
            TaskCreationOptions.LongRunning);
        rig.Await("commands are being typed", () => Volatile.Read(ref saved) >= 10);
        rig.KillEverything(run);
        await typist;

        // What a kill between a save's first byte and its last leaves, which this one may have missed.
        File.WriteAllText(rig.Directory.PathOf($"startup.cfg.{run.Id}.new"), "sysname Ha");
        File.Delete(rig.Directory.PathOf("mpu-0.running"));
        run = rig.Run();

        Assert.InRange(NumberIn(Type(rig, "display current-configuration").Output), named, named + 1);
        Assert.InRange(NumberIn(rig.Directory.Startup), saved, named);
        Assert.Contains("mld version 2", rig.Directory.Startup);
        Assert.Empty(Directory.GetFiles(rig.State, "startup.cfg.*.new"));
        Assert.DoesNotContain("journal", run.Errors);

        static int NumberIn(string text) => int.Parse(ConfigurationFile.Read(text).Configuration.Settings.SystemName[1..], null);
    }

    [NeedsFact(Needs.Namespaces)]
    public void A_full_disk_stops_no_stream_no_join_and_no_restart_and_the_journal_catches_up()
    {
        using var traffic = new TrafficRig();
        var rig = traffic.Chassis;
        TestNamespace.Execute("mount", ["--mkdir", "-t", "tmpfs", "-o", "size=2m", "fabric-test", rig.State]);
        try
        {
            var run = rig.Run(TrafficRig.Options);
            traffic.Join();
            TestNamespace.Execute("sh", ["-c", "! cat /dev/zero >>\"$0\"", $"{rig.State}/filler"]);

            Assert.Contains("The configuration was not saved", Type(rig, "save").Output);
            rig.KillEverything(run);
            run = rig.Run(TrafficRig.Options);
            var number = 0;
            rig.Await("the journal is full", () => Configure(rig, $"sysname Full{++number}").Output.Contains("The change is in effect"));
            Assert.Contains(JournalFault, Type(rig, "display device").Output);
            Assert.Contains("mld version 2", rig.Directory.Startup);
            traffic.Join();

            File.Delete($"{rig.State}/filler");
            rig.Await("the journal is back", () => !Type(rig, "display device").Output.Contains(JournalFault));
            traffic.AssertNothingLost();
            rig.KillEverything(run);
            var stored = string.Concat(StoredJournal.Read($"{rig.State}/mpu-0.db"));
            Assert.All([$"sysname Full{number}", "232.1.1.2"], text => Assert.Contains(text, stored));
        }
        finally
        {
            TestNamespace.Execute("umount", ["--lazy", rig.State]);
        }
    }

    [NeedsFact(Needs.Namespaces | Needs.Postgres)]
    public void A_database_that_hangs_and_then_dies_stops_no_stream_no_join_and_no_restart_and_catches_up()
    {
        using var traffic = new TrafficRig();
        using var server = new PostgresServer(traffic.Router);
        var rig = traffic.Chassis;
        rig.Variables[PostgresJournal.FileVariable] = rig.Write("secret", server.ConnectionString + "\n");
        var first = rig.Run(TrafficRig.Options);
        traffic.Join();
        Assert.True(Configure(rig, "sysname Unsaved").Ok);
        Assert.True(Holds("journal", "message", "sysname Unsaved"));

        server.Hang();
        traffic.Join();
        server.Stop();
        rig.KillEverything(first);
        var second = rig.Run(TrafficRig.Options);
        Assert.Contains("sysname Unsaved", Type(rig, "display current-configuration").Output);
        Assert.Contains("The change is in effect", Configure(rig, "sysname Outage").Output);
        Assert.Contains(JournalFault, Type(rig, "display device").Output);
        traffic.Join();

        server.Start();
        rig.Await("the journal is back", () => !Type(rig, "display device").Output.Contains(JournalFault));
        Assert.True(Holds("snapshot", "snapshot", "sysname Outage"));
        traffic.AssertNothingLost();
        Assert.Contains("the journal cannot be written", second.Errors);
        Assert.Empty(Directory.GetFiles(rig.State, "*.db*"));
        var files = Directory.GetFiles(rig.State).Where(file => Path.GetExtension(file) is not (".sock" or ".lock" or ".new"));
        Assert.DoesNotContain(PostgresServer.Password, first.Errors + second.Errors + string.Concat(files.Select(File.ReadAllText)));

        bool Holds(string table, string column, string text) =>
            server.Query($"SELECT count(*) FROM {table} WHERE position('{text}'::bytea IN {column}) > 0") is not "0";
    }

    [Fact]
    public void A_wrong_connection_string_is_refused_without_being_quoted()
    {
        using var rig = new ChassisRig();
        rig.Variables[PostgresJournal.Variable] = "Host=127.0.0.1;Password=half;hidden=1";
        var node = rig.Start("node", "--role", "mpu", "--config", ChassisRig.Example);

        Assert.Equal(1, node.ExitStatus);
        Assert.Contains("FABRIC_POSTGRES is not a connection string", node.Errors);
        Assert.DoesNotMatch("half|hidden", node.Errors);
        Assert.False(Directory.Exists(rig.State));
    }

    /// <summary>libfaketime steps the time of day for the chassis' processes alone.</summary>
    [NeedsFact(Needs.Namespaces | Needs.Faketime)]
    public void A_step_of_the_wall_clock_moves_no_timer_even_of_a_card_that_starts_after_it()
    {
        using var traffic = new TrafficRig();
        var rig = traffic.Chassis;
        rig.Variables["LD_PRELOAD"] = MissingNeeds.Faketime;
        rig.Variables["FAKETIME_TIMESTAMP_FILE"] = rig.Write("offset", "+0");
        rig.Variables["FAKETIME_NO_CACHE"] = rig.Variables["FAKETIME_DONT_FAKE_MONOTONIC"] = "1";
        rig.Variables["FAKETIME_FORCE_MONOTONIC_FIX"] = "0";
        var run = rig.Run(TrafficRig.Options);
        traffic.Join();

        File.Move(rig.Write("next", "-3650d"), rig.Variables["FAKETIME_TIMESTAMP_FILE"], overwrite: true);
        traffic.Join();
        File.Move(rig.Write("next", "+3650d"), rig.Variables["FAKETIME_TIMESTAMP_FILE"], overwrite: true);
        traffic.Join();
        rig.KillEverything(run);
        run = rig.Run(TrafficRig.Options);
        traffic.Join();

        Assert.True(int.Parse(run.Errors.Split('\n').First(line => line.Contains("epoch"))[..4], null) > DateTime.Now.Year + 5, run.Errors);
        Assert.Contains("uptime is 0 weeks, 0 days, 0 hours", Type(rig, "display version").Output);
        Assert.Contains("232.1.1.2", Type(rig, "display igmp group").Output);
        traffic.AssertNothingLost();
    }

    private static ShellReply Type(ChassisRig rig, string text, ShellMode mode = ShellMode.Run)
    {
        using var client = new ConsoleClient(rig.State) { Patience = ChassisRig.Patience };
        return client.Execute(new("", text, mode));
    }

    private static ShellReply Configure(ChassisRig rig, string line) => Type(rig, line, ShellMode.Configure);
}
