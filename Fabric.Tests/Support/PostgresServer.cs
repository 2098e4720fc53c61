using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Fabric.Node.Chassis;
using Fabric.Tests.Dataplane.Linux;

namespace Fabric.Tests.Support;

/// <summary>A real server of one test's own, in a temporary folder, on the loopback of this network namespace or of another.</summary>
internal sealed class PostgresServer : IDisposable
{
    public const string Password = "not-for-the-log";

    private const string Installations = "/usr/lib/postgresql";
    private const Signal Quit = (Signal)3;

    private readonly TemporaryFolder folder = new();
    private readonly string[] wrapper;
    private readonly int port = FreePort();
    private Process server;

    public PostgresServer(TestNamespace space = null)
    {
        // It refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"] : [];
        string[] inside = space is null ? [] : ["nsenter", $"--net=/run/netns/{space.Name}"];
        wrapper = [.. inside, .. user, "env", $"--chdir={folder.Path}", "LC_ALL=C"];
        File.WriteAllText(folder.PathOf("password"), Password);
        if (Environment.IsPrivilegedProcess) TestNamespace.Execute("chown", ["-R", "postgres", folder.Path]);
        Execute("initdb", "-D", "data", "-U", "fabric", "--pwfile=password", "--auth-host=scram-sha-256", "--no-sync");
        Start();
    }

    /// <summary>The folder of the newest release that is installed, or null.</summary>
    public static string Programs { get; } = Directory.Exists(Installations)
        ? Directory.GetDirectories(Installations).Order().Select(each => $"{each}/bin").LastOrDefault(bin => File.Exists($"{bin}/initdb"))
        : null;

    public string ConnectionString => $"Host=127.0.0.1;Port={port};Database=postgres;Username=fabric;Password={Password}";

    private string[] Client => ["-h", folder.Path, "-p", $"{port}", "-U", "fabric", "-d", "postgres"];

    public void Start()
    {
        server = Launch("postgres", "-D", "data", "-F", "-h", "127.0.0.1", "-p", $"{port}", "-k", folder.Path);
        Assert.True(SpinWait.SpinUntil(() => server.HasExited || IsReady(), TimeSpan.FromMinutes(2)) && !server.HasExited);

        bool IsReady()
        {
            using var probe = Launch("pg_isready", ["-q", .. Client]);
            probe.WaitForExit();
            return probe.ExitCode == 0;
        }
    }

    /// <summary>At once, with no goodbye to its clients.</summary>
    public void Stop()
    {
        if (!server.HasExited) Processes.Send(server.Id, Quit);
        server.WaitForExit();
    }

    public string Query(string sql) => Execute("psql", [.. Client, "-Atc", sql]).Trim();

    /// <summary>Every write to the journal hangs from now on, until the server is stopped.</summary>
    public void Hang()
    {
        Launch("psql", [.. Client, "-qc", "LOCK journal; SELECT pg_sleep(600)"]).Dispose();
        Assert.True(SpinWait.SpinUntil(
            () => Query("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'") is "1", TimeSpan.FromMinutes(2)));
    }

    public void Dispose()
    {
        Stop();
        folder.Dispose();
    }

    private static int FreePort()
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint).Port;
    }

    private string Execute(string program, params string[] arguments) =>
        TestNamespace.Execute(wrapper[0], [.. wrapper[1..], $"{Programs}/{program}", .. arguments]);

    private Process Launch(string program, params string[] arguments) =>
        Process.Start(wrapper[0], [.. wrapper[1..], "sh", "-c", "exec \"$@\" >>log 2>&1", "sh", $"{Programs}/{program}", .. arguments]);
}
